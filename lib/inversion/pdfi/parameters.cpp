#include <array>

#include "base/text.hpp"
#include "inversion/options.hpp"

namespace poynting {
namespace {

template <auto Member>
constexpr Parameter kept_in(Parameter parameter) {
  using Value = std::remove_reference_t<decltype(PdfiOptions().*Member)>;
  using Plain = std::conditional_t<std::is_enum_v<Value>, int, Value>;
  parameter.get = [](const PdfiOptions& options) -> double { return static_cast<Plain>(options.*Member); };
  parameter.set = [](PdfiOptions& options, double value) {
    options.*Member = static_cast<Value>(static_cast<Plain>(value));
  };
  parameter.usual = parameter.get({});
  return parameter;
}

/// The words are in the order of the member's enum.
using Words = std::array<std::string_view, 2>;

template <auto Member>
constexpr Parameter one_of(std::string_view name, const Words& words, std::string_view meaning) {
  return kept_in<Member>({name, 0, {0, 1}, meaning, "", Parameter::Kind::Word, words});
}

constexpr Words kLosFields{"exact", "jsoc"};
constexpr Words kDopplerRegions{"everywhere", "radial-pil"};
constexpr Words kBoundaries{"flux-imbalance", "zero"};
constexpr Words kMaskRules{"any", "all"};
constexpr Words kMaskedTerms{"all", "doppler"};
static_assert(BoundaryField::Zero == BoundaryField{1} && MaskRule::All == MaskRule{1});

constexpr std::array kPdfiParameters{
    kept_in<&PdfiOptions::bmin>(
        {"bmin", 0, limits::kBmin,
         "The mask holds the corners where the field is at least this strong, in G, at both times.", "G"}),
    kept_in<&PdfiOptions::iterations>({"iterations",
                                       0,
                                       {limits::kIterations.least, limits::kIterations.most},
                                       "The number of iterations that find the Doppler and the ideal term.",
                                       "",
                                       Parameter::Kind::WholeNumber}),
    kept_in<&PdfiOptions::sigma_pil>({"sigma_pil", 0, limits::kSigmaPil,
                                      "The width of the weights that pick out polarity inversion lines."}),
    one_of<&PdfiOptions::los_field>("los_field", kLosFields,
                                    "How the Doppler weight finds the line-of-sight field: as in the paper "
                                    "(exact), or as in the original code (jsoc)."),
    one_of<&PdfiOptions::doppler_region>(
        "doppler_region", kDopplerRegions,
        "Whether the Doppler term acts only near the inversion lines of Br."),
    one_of<&PdfiOptions::boundary>("boundary", kBoundaries,
                                   "The inductive E along the boundary: just enough to drive the change in "
                                   "net flux, or zero, which leaves that change out."),
    one_of<&PdfiOptions::mask_rule>(
        "mask_rule", kMaskRules,
        "An edge or a cell is in the mask if any of its corners is, or only if all are."),
    one_of<&PdfiOptions::masked_terms>(
        "masked_terms", kMaskedTerms,
        "Whether the mask is applied to the input of all terms, or only to that of the Doppler term.")};

}  // namespace

std::span<const Parameter> pdfi_parameters() { return kPdfiParameters; }

std::optional<Terms> parse_terms(std::string_view letters) {
  const std::string lower = lower_case(letters);
  std::size_t found = 0;
  const auto has = [&](char letter) {
    const bool is_there = lower.find(letter) != std::string::npos;
    found += is_there ? 1 : 0;
    return is_there;
  };
  const Terms terms{has('d'), has('f'), has('i')};
  return has('p') && found == lower.size() ? std::optional(terms) : std::nullopt;
}

}  // namespace poynting
