#pragma once

#include "inversion/method.hpp"

/// Makes the ideal field of a fitted velocity obey Faraday's law on the mask.
namespace poynting {

/// The ideal field is cut off at the mask's edge, but the true one goes on, and carries flux into the weak
/// field there. So the step drives the observed change of Br in a fringe around the mask too. Without that,
/// it would take the cut for an error, and lose up to a fifth of the energy. These are the corners of the
/// mask and the fringe.
Bitmap driven_corners(const Mask<Corner>& mask);

/// Whether flux can leave the grid in the step.
bool is_open(const Patch& patch, BoundaryField boundary);

/// The P whose field the step adds for this undriven dBr/dt. On an open grid it is 0 all round. The helicity
/// of that field is an integral of P along the boundary, so it then has none, whatever the padding and the
/// noise are.
Field<GhostedCell> faraday_potential(const Decomposition& decomposition, const Field<Cell>& rate,
                                     BoundaryField boundary);

/// Where the data end inside strong field, flux crosses that edge. This continues E by one corner into the
/// pixels without data, so that no cell of the mask sees it drop to 0. Returns those corners.
/// `has_data` covers the window, which holds the mask.
Mask<Corner> continue_past_data(const Mask<Corner>& mask, const Bitmap& has_data, Window window,
                                CornerPair& e);

/// Adds the inductive field of the part of dBr/dt that E does not yet drive. `continued` is what
/// continue_past_data() gave. The flux that has left the data stays in the cells just outside it.
void add_faraday_step(const Problem& problem, const Mask<Corner>& strong, const Mask<Corner>& continued,
                      BoundaryField boundary, EdgeVector& e);

/// The dBr/dt that such a field drives: `rate` on the mask, and whatever its curl gives elsewhere.
Field<Cell> with_fringe(const Patch& patch, const EdgeVector& e, const Mask<Cell>& mask, Field<Cell> rate);

}  // namespace poynting
