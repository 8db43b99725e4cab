/* The C interface of poynting.
 *
 * The caller owns every array. Arrays are doubles in FITS order: longitude runs fastest, westward, and rows
 * run northward. For a grid of m rows by n columns of cells, the locations have these shapes, as
 * [rows][columns]:
 *
 *     CE  [m][n]      cell centres              TE  [m+1][n]  edges of constant latitude
 *     COE [m+1][n+1]  corners                   PE  [m][n+1]  edges of constant longitude
 *
 * Units are those of the program's files: G, V/cm, km/s, km, seconds and degrees.
 *
 * Every struct starts with its own size, so that later versions can append members. Fill one in with its
 * _init function, or zero it and set `size`. A 0 then means 0, except in skip, sigma_pil, layers and height,
 * where it means the default. An output pointer may be NULL if that array is not wanted.
 *
 * No function exits or throws. All are safe to call from several threads, also on one handle.
 * They raise no floating-point trap, and leave the caller's floating-point state as it was.
 */
#ifndef POYNTING_H
#define POYNTING_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef enum {
  POYNTING_OK = 0,
  POYNTING_BAD_ARGUMENT = 1,
  POYNTING_BAD_DATA = 2, /* The arguments are well formed, but have no solution. */
  POYNTING_NO_MEMORY = 3,
  POYNTING_INTERNAL_ERROR = 4,
  POYNTING_STOPPED = 5 /* Only after poynting_set_stop_check. */
} poynting_status;

typedef enum { POYNTING_CE = 0, POYNTING_COE = 1, POYNTING_TE = 2, POYNTING_PE = 3 } poynting_location;

/* Such as "1.0.0". */
const char* poynting_version(void);
/* Why this thread's last call failed, or "". Valid until its next call. */
const char* poynting_message(void);
/* This thread's long calls then ask that function some times a second, and give up if it returns other than
 * 0. NULL for none. */
void poynting_set_stop_check(int (*should_stop)(void));

/* ---- Grids ---- */

typedef struct {
  size_t size;
  int rows; /* Of cells. */
  int cols;
  double south; /* The latitude of the first row of corners. */
  double dlat;  /* In degrees, or km on a Cartesian grid. */
  double dlon;
  double radius; /* In km. 0 makes the grid Cartesian. */
} poynting_grid;

/* Keeps the plans and factorisations of one grid, each made when it is first needed. */
typedef struct poynting_solver poynting_solver;

/* Each call on the solver uses `threads` threads. Results do not depend on their number. */
poynting_status poynting_solver_create(const poynting_grid* grid, int threads, poynting_solver** solver);
void poynting_solver_destroy(poynting_solver* solver);

/* The JSOC's padding for about `guess` cells a side: the cells to add to the south, north, east and west. */
poynting_status poynting_choose_padding(int rows, int cols, int guess, int padding[4]);
/* The program's default for that guess. */
int poynting_default_pad_guess(void);
/* Surrounds an array of rows x cols values with zeros. */
poynting_status poynting_pad(int rows, int cols, const int padding[4], const double* values, double* padded);

/* Takes values on COE to another location, as the PDFI method does with B. */
poynting_status poynting_stagger(const poynting_solver* solver, const double* corners,
                                 poynting_location where, double* values);

/* ---- Tracking ---- */

typedef struct {
  size_t size;
  double sigma;
  double threshold;
  double low_pass; /* 0 for none. */
  int threshold_is_fraction;
  int correct_bias;
  int skip;
  int reserved; /* 0 */
} poynting_flct_options;

void poynting_flct_options_init(poynting_flct_options* options, size_t size);

/* The velocity that carries one image on COE into another. On a Cartesian grid with spacings of 1, and 1
 * second, that is the shift in pixels. NULL options are the defaults, here and below. If some shifts mean
 * nothing, such as those beside a NaN, the call succeeds and poynting_message() says so. */
poynting_status poynting_flct(const poynting_solver* solver, const double* first, const double* second,
                              double seconds, const poynting_flct_options* options, double* v_lon,
                              double* v_lat);

/* ---- The PDFI pair ---- */

enum { POYNTING_TERM_DOPPLER = 1, POYNTING_TERM_FLCT = 2, POYNTING_TERM_IDEAL = 4 };

typedef struct {
  size_t size;
  double bmin;
  double sigma_pil;
  int terms; /* Those that are added to the inductive one. */
  int iterations;
  int jsoc_los_field;    /* pdfi.los_field = "jsoc" */
  int radial_pil_only;   /* pdfi.doppler_region = "radial-pil" */
  int zero_boundary;     /* pdfi.boundary = "zero" */
  int mask_needs_all;    /* pdfi.mask_rule = "all" */
  int mask_doppler_only; /* pdfi.masked_terms = "doppler" */
  int reserved;          /* 0 */
} poynting_pdfi_options;

void poynting_pdfi_options_init(poynting_pdfi_options* options, size_t size);

/* One time, on COE and already padded. A NaN is a pixel without data. */
typedef struct {
  size_t size;
  const double* b_lon;
  const double* b_lat;
  const double* b_r;
  const double* v_lon; /* For the FLCT term. */
  const double* v_lat;
  const double* v_los; /* For the Doppler term: in m/s, redshift positive. */
  const double* l_lon; /* With it, the unit vector toward the observer. */
  const double* l_lat;
  const double* l_r;
} poynting_snapshot;

typedef struct {
  size_t size;
  double* e_lon;         /* TE */
  double* e_lat;         /* PE */
  double* e_r;           /* COE */
  double* e_r_inductive; /* COE */
  double* de_lon_dr;     /* TE, in V/cm^2 */
  double* de_lat_dr;     /* PE */
  double* poynting_flux; /* CE, in erg/cm^2/s */
  double* helicity_flux; /* CE, in Mx^2/cm^2/s */
  double* mask;          /* COE, 0 or 1 */
  double energy_rate;    /* Set by the call, in erg/s. */
  double helicity_rate;  /* In Mx^2/s. */
  /* The fit's standard deviations of those two. Other methods have none, and set them to -1. */
  double energy_rate_unc;
  double helicity_rate_unc;
} poynting_pdfi_result;

poynting_status poynting_pdfi(const poynting_solver* solver, const poynting_snapshot* before,
                              const poynting_snapshot* after, double seconds,
                              const poynting_pdfi_options* options, poynting_pdfi_result* result);

/* ---- Other inversions ---- */

enum { POYNTING_METHOD_PDFI = 0, POYNTING_METHOD_FIT = 1, POYNTING_METHOD_DAVE4VM = 2 };

/* Such as "fit". NULL if no method has this number. */
const char* poynting_method_name(int method);

/* A member that is 0 has its default. The doubles are the program's fit settings of the same names. */
typedef struct {
  size_t size;
  double knot_spacing;
  double smoothing;
  double br_noise;
  double model_error;
  double doppler_noise;
  double inner_scale;
  double outer_scale;
  double horizontal_speed;
  double vertical_speed;
  double parallel_speed;
  double parallel_scale;
  int method;
  int skip_faraday; /* inversion.faraday = false */
  int window;       /* dave4vm.window */
  int reserved;     /* 0 */
  int fixed;        /* fit.fixed */
  int unused;       /* 0 */
} poynting_inversion_options;

void poynting_inversion_options_init(poynting_inversion_options* options, size_t size);

/* poynting_pdfi for any method. `shared` gives the mask and the boundary, and with POYNTING_TERM_DOPPLER lets
 * the fit use Doppler data. Only PDFI needs v_lon and v_lat. If the call succeeds with a warning,
 * poynting_message() gives it. */
poynting_status poynting_invert(const poynting_solver* solver, const poynting_snapshot* before,
                                const poynting_snapshot* after, double seconds,
                                const poynting_pdfi_options* shared,
                                const poynting_inversion_options* options, poynting_pdfi_result* result);

/* ---- Any inversion, with its settings by name ---- */

/* A method and its settings. New settings and totals are offered only in this way. */
typedef struct poynting_settings poynting_settings;

/* `method` is a name such as "fit". The settings start with their defaults. */
poynting_status poynting_settings_create(const char* method, poynting_settings** settings);
void poynting_settings_destroy(poynting_settings* settings);
/* Does what --set NAME=VALUE does, such as ("fit.smoothing", "900") or ("pdfi.boundary", "zero"). The part of
 * the name up to the dot may be left out. Do not call it while another thread uses these settings. */
poynting_status poynting_settings_set(poynting_settings* settings, const char* name, const char* value);
/* The names that it takes, counted from 0, and their units. NULL after the last. */
const char* poynting_setting_name(int setting);
const char* poynting_setting_unit(int setting);

/* The totals, such as "helicity_open" or "free_energy", counted from 0. NULL after the last. */
const char* poynting_total_name(int total);

/* poynting_invert with those settings. Unless pdfi.terms was set, it uses all that the snapshots hold.
 * `rates` and `deviations` get the rates of the first `count` totals, in erg/s or Mx^2/s, and the fit's
 * standard deviations of them. One that the method does not give is NaN. Either may be NULL, which saves its
 * time. */
poynting_status poynting_solve(const poynting_solver* solver, const poynting_snapshot* before,
                               const poynting_snapshot* after, double seconds,
                               const poynting_settings* settings, poynting_pdfi_result* result, int count,
                               double* rates, double* deviations);

/* ---- Running sums ---- */

/* For `count` intervals in order of time, the seconds without data before each, as the report counts them. An
 * interval with a negative gap overlaps an earlier one, and the report's sums leave it out. */
poynting_status poynting_gaps(int count, const double* starts, const double* ends, double* gaps);

/* ---- Driving a model ---- */

/* E on TE and PE whose curl changes Br (CE) at this rate, in G/s. On a grid that covers the sphere, the
 * rate's net flux is balanced first. */
poynting_status poynting_nudge(const poynting_solver* solver, const double* rate_r, double* e_lon,
                               double* e_lat);

/* The same for all components (PE, TE, CE), on the rails of a layer of voxels `thickness` km thick. */
poynting_status poynting_nudge_rails(const poynting_solver* solver, const double* rate_lon,
                                     const double* rate_lat, const double* rate_r, double thickness,
                                     double* top_lon, double* top_lat, double* bottom_lon, double* bottom_lat,
                                     double* e_r);

/* Adds to E, in place, the curl-free field that makes it equal the model's along the boundary, or 0 there if
 * the model is NULL. Fails if the two circulations differ by more than errors of `tolerance` V/cm in each
 * value explain. */
poynting_status poynting_match(const poynting_solver* solver, double* e_lon, double* e_lat,
                               const double* model_lon, const double* model_lat, double tolerance);

/* Takes an array to the grid with fewer cells by these factors, such that Faraday's law still holds. */
poynting_status poynting_downsample(const poynting_solver* solver, poynting_location where, int factor_lon,
                                    int factor_lat, const double* fine, double* coarse);

/* ---- The potential field ---- */

typedef struct {
  size_t size;
  double height;    /* Of the source surface above the photosphere, in km. */
  double bh_weight; /* 0 matches Br, and 1 the divergence of the horizontal field. */
  int layers;
  int periodic; /* A grid that goes round the Sun is periodic anyway. */
  int drop_net_flux;
  int reserved; /* 0 */
} poynting_potential_options;

void poynting_potential_options_init(poynting_potential_options* options, size_t size);

/* Holds a few dozen maps, from which it makes any layer. It may outlive its solver. */
typedef struct poynting_potential poynting_potential;

/* From B on PE, TE and CE. The first two may be NULL while bh_weight is 0. */
poynting_status poynting_potential_create(const poynting_solver* solver, const double* b_lon,
                                          const double* b_lat, const double* b_r,
                                          const poynting_potential_options* options,
                                          poynting_potential** potential);
void poynting_potential_destroy(poynting_potential* potential);

poynting_status poynting_potential_photosphere(const poynting_potential* potential, double* b_lon,
                                               double* b_lat, double* b_r);

/* `count` layers from `first`, one after another: Br on their lower faces, and the horizontal field at their
 * middles. Br alone also has the top face, whose number is `layers`. Asking for a few dozen at a time is
 * fastest. */
poynting_status poynting_potential_layers(const poynting_potential* potential, int first, int count,
                                          double* b_lon, double* b_lat, double* b_r);

/* In erg: from the volume, from A x B, and from Psi Br. */
poynting_status poynting_potential_energies(const poynting_potential* potential, double energies[3]);

/* ---- Field lines ---- The first of these calls on a potential field stores its volume, which may take 500
 * MB. */

/* Follows a line up from every cell, and gives the maps of the trace command, on CE. A line that could not be
 * finished is NaN in all four, and is counted in `lost`. The open flux is in Mx. */
poynting_status poynting_trace_maps(const poynting_potential* potential, double* open, double* expansion,
                                    double* length, double* apex, double* open_flux, int* lost);

/* The line through a seed, along B. A point is (lon, lat, height), with lon counted from the first column of
 * corners; on a Cartesian grid lat counts from the first row too. Sets `count` to the number of points, and
 * stores as many as `capacity` allows. Fails for a seed outside the volume, or a line that cannot be
 * finished. */
poynting_status poynting_trace_line(const poynting_potential* potential, const double seed[3], int capacity,
                                    double* points, int* count);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
