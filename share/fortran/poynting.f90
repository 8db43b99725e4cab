! The Fortran interface of poynting. poynting.h says what each argument means.
! Compile this file with your program, since .mod files differ from compiler to compiler.
! Arrays are declared (longitude, latitude). The types start out with their size and the defaults.
module poynting
  use, intrinsic :: iso_c_binding
  implicit none

  integer(c_int), parameter :: poynting_ok = 0, poynting_bad_argument = 1, poynting_bad_data = 2, &
                               poynting_no_memory = 3, poynting_internal_error = 4, poynting_stopped = 5
  integer(c_int), parameter :: poynting_ce = 0, poynting_coe = 1, poynting_te = 2, poynting_pe = 3
  integer(c_int), parameter :: poynting_term_doppler = 1, poynting_term_flct = 2, poynting_term_ideal = 4
  integer(c_int), parameter :: poynting_method_pdfi = 0, poynting_method_fit = 1, poynting_method_dave4vm = 2

  integer(c_size_t), parameter, private :: word = c_sizeof(0_c_size_t), real8 = 8, int4 = 4

  type, bind(c) :: poynting_grid
    integer(c_size_t) :: size = word + 2*int4 + 4*real8
    integer(c_int) :: rows = 0, cols = 0
    real(c_double) :: south = 0, dlat = 0, dlon = 0, radius = 696000
  end type

  type, bind(c) :: poynting_flct_options
    integer(c_size_t) :: size = word + 3*real8 + 4*int4
    real(c_double) :: sigma = 5, threshold = 200, low_pass = 0
    integer(c_int) :: threshold_is_fraction = 0, correct_bias = 0, skip = 1, reserved = 0
  end type

  type, bind(c) :: poynting_pdfi_options
    integer(c_size_t) :: size = word + 2*real8 + 8*int4
    real(c_double) :: bmin = 250, sigma_pil = 1
    integer(c_int) :: terms = 7, iterations = 25, jsoc_los_field = 0, radial_pil_only = 0, zero_boundary = 0, &
                      mask_needs_all = 0, mask_doppler_only = 0, reserved = 0
  end type

  ! Here 0 stands for a member's default.
  type, bind(c) :: poynting_inversion_options
    integer(c_size_t) :: size = word + 11*real8 + 6*int4
    real(c_double) :: knot_spacing = 0, smoothing = 0, br_noise = 0, model_error = 0, doppler_noise = 0, inner_scale = 0, &
                      outer_scale = 0, horizontal_speed = 0, vertical_speed = 0, parallel_speed = 0, parallel_scale = 0
    integer(c_int) :: method = 0, skip_faraday = 0, window = 0, reserved = 0, fixed = 0, unused = 0
  end type

  type, bind(c) :: poynting_snapshot
    integer(c_size_t) :: size = 10*word
    type(c_ptr) :: b_lon = c_null_ptr, b_lat = c_null_ptr, b_r = c_null_ptr, v_lon = c_null_ptr, v_lat = c_null_ptr, &
                   v_los = c_null_ptr, l_lon = c_null_ptr, l_lat = c_null_ptr, l_r = c_null_ptr
  end type

  type, bind(c) :: poynting_pdfi_result
    integer(c_size_t) :: size = 10*word + 4*real8
    type(c_ptr) :: e_lon = c_null_ptr, e_lat = c_null_ptr, e_r = c_null_ptr, e_r_inductive = c_null_ptr, &
                   de_lon_dr = c_null_ptr, de_lat_dr = c_null_ptr, poynting_flux = c_null_ptr, &
                   helicity_flux = c_null_ptr, mask = c_null_ptr
    real(c_double) :: energy_rate = 0, helicity_rate = 0, energy_rate_unc = -1, helicity_rate_unc = -1
  end type

  type, bind(c) :: poynting_potential_options
    integer(c_size_t) :: size = word + 2*real8 + 4*int4
    real(c_double) :: height = 696000, bh_weight = 0
    integer(c_int) :: layers = 1000, periodic = 0, drop_net_flux = 0, reserved = 0
  end type

  interface
    type(c_ptr) function poynting_method_name(method) bind(c)
      import
      integer(c_int), value :: method
    end function

    integer(c_int) function poynting_solver_create(grid, threads, solver) bind(c)
      import
      type(poynting_grid), intent(in) :: grid
      integer(c_int), value :: threads
      type(c_ptr), intent(out) :: solver
    end function

    subroutine poynting_solver_destroy(solver) bind(c)
      import
      type(c_ptr), value :: solver
    end subroutine

    integer(c_int) function poynting_choose_padding(rows, cols, guess, padding) bind(c)
      import
      integer(c_int), value :: rows, cols, guess
      integer(c_int), intent(out) :: padding(4)
    end function

    integer(c_int) function poynting_default_pad_guess() bind(c)
      import
    end function

    integer(c_int) function poynting_gaps(count, starts, ends, gaps) bind(c)
      import
      integer(c_int), value :: count
      real(c_double), intent(in) :: starts(*), ends(*)
      real(c_double), intent(out) :: gaps(*)
    end function

    integer(c_int) function poynting_pad(rows, cols, padding, values, padded) bind(c)
      import
      integer(c_int), value :: rows, cols
      integer(c_int), intent(in) :: padding(4)
      real(c_double), intent(in) :: values(*)
      real(c_double), intent(out) :: padded(*)
    end function

    integer(c_int) function poynting_stagger(solver, corners, where, values) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: corners(*)
      integer(c_int), value :: where
      real(c_double), intent(out) :: values(*)
    end function

    integer(c_int) function poynting_flct(solver, first, second, seconds, options, v_lon, v_lat) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: first(*), second(*)
      real(c_double), value :: seconds
      type(poynting_flct_options), intent(in), optional :: options
      real(c_double), intent(out) :: v_lon(*), v_lat(*)
    end function

    integer(c_int) function poynting_pdfi(solver, before, after, seconds, options, result) bind(c)
      import
      type(c_ptr), value :: solver
      type(poynting_snapshot), intent(in) :: before, after
      real(c_double), value :: seconds
      type(poynting_pdfi_options), intent(in), optional :: options
      type(poynting_pdfi_result), intent(inout) :: result
    end function

    integer(c_int) function poynting_invert(solver, before, after, seconds, shared, options, result) bind(c)
      import
      type(c_ptr), value :: solver
      type(poynting_snapshot), intent(in) :: before, after
      real(c_double), value :: seconds
      type(poynting_pdfi_options), intent(in), optional :: shared
      type(poynting_inversion_options), intent(in), optional :: options
      type(poynting_pdfi_result), intent(inout) :: result
    end function

    ! Names and values end in c_null_char.
    integer(c_int) function poynting_settings_create(method, settings) bind(c)
      import
      character(kind=c_char), intent(in) :: method(*)
      type(c_ptr), intent(out) :: settings
    end function

    subroutine poynting_settings_destroy(settings) bind(c)
      import
      type(c_ptr), value :: settings
    end subroutine

    integer(c_int) function poynting_settings_set(settings, name, text) bind(c)
      import
      type(c_ptr), value :: settings
      character(kind=c_char), intent(in) :: name(*), text(*)
    end function

    type(c_ptr) function poynting_setting_name(setting) bind(c)
      import
      integer(c_int), value :: setting
    end function

    type(c_ptr) function poynting_setting_unit(setting) bind(c)
      import
      integer(c_int), value :: setting
    end function

    type(c_ptr) function poynting_total_name(total) bind(c)
      import
      integer(c_int), value :: total
    end function

    integer(c_int) function poynting_solve(solver, before, after, seconds, settings, result, count, rates, deviations) &
        bind(c)
      import
      type(c_ptr), value :: solver, settings
      type(poynting_snapshot), intent(in) :: before, after
      real(c_double), value :: seconds
      type(poynting_pdfi_result), intent(inout) :: result
      integer(c_int), value :: count
      real(c_double), intent(out), optional :: rates(*), deviations(*)
    end function

    subroutine poynting_set_stop_check(should_stop) bind(c)
      import
      type(c_funptr), value :: should_stop
    end subroutine

integer(c_int) function poynting_nudge(solver, rate_r, e_lon, e_lat) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: rate_r(*)
      real(c_double), intent(out) :: e_lon(*), e_lat(*)
    end function

    integer(c_int) function poynting_nudge_rails(solver, rate_lon, rate_lat, rate_r, thickness, &
                                                 top_lon, top_lat, bottom_lon, bottom_lat, e_r) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: rate_lon(*), rate_lat(*), rate_r(*)
      real(c_double), value :: thickness
      real(c_double), intent(out), optional :: top_lon(*), top_lat(*), bottom_lon(*), bottom_lat(*), e_r(*)
    end function

    integer(c_int) function poynting_match(solver, e_lon, e_lat, model_lon, model_lat, tolerance) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(inout) :: e_lon(*), e_lat(*)
      real(c_double), intent(in), optional :: model_lon(*), model_lat(*)
      real(c_double), value :: tolerance
    end function

    integer(c_int) function poynting_downsample(solver, where, factor_lon, factor_lat, fine, coarse) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: where, factor_lon, factor_lat
      real(c_double), intent(in) :: fine(*)
      real(c_double), intent(out) :: coarse(*)
    end function

    integer(c_int) function poynting_potential_create(solver, b_lon, b_lat, b_r, options, potential) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in), optional :: b_lon(*), b_lat(*)
      real(c_double), intent(in) :: b_r(*)
      type(poynting_potential_options), intent(in), optional :: options
      type(c_ptr), intent(out) :: potential
    end function

    subroutine poynting_potential_destroy(potential) bind(c)
      import
      type(c_ptr), value :: potential
    end subroutine

    integer(c_int) function poynting_potential_photosphere(potential, b_lon, b_lat, b_r) bind(c)
      import
      type(c_ptr), value :: potential
      real(c_double), intent(out), optional :: b_lon(*), b_lat(*), b_r(*)
    end function

    ! `first` counts from 0, as in C.
    integer(c_int) function poynting_potential_layers(potential, first, count, b_lon, b_lat, b_r) bind(c)
      import
      type(c_ptr), value :: potential
      integer(c_int), value :: first, count
      real(c_double), intent(out), optional :: b_lon(*), b_lat(*), b_r(*)
    end function

    integer(c_int) function poynting_potential_energies(potential, energies) bind(c)
      import
      type(c_ptr), value :: potential
      real(c_double), intent(out) :: energies(3)
    end function

    integer(c_int) function poynting_trace_maps(potential, open, expansion, length, apex, open_flux, lost) bind(c)
      import
      type(c_ptr), value :: potential
      real(c_double), intent(out), optional :: open(*), expansion(*), length(*), apex(*), open_flux
      integer(c_int), intent(out), optional :: lost
    end function

    integer(c_int) function poynting_trace_line(potential, seed, capacity, points, count) bind(c)
      import
      type(c_ptr), value :: potential
      real(c_double), intent(in) :: seed(3)
      integer(c_int), value :: capacity
      real(c_double), intent(out), optional :: points(3, *)
      integer(c_int), intent(out) :: count
    end function
  end interface

  private :: from_c

contains

  function poynting_version() result(text)
    character(:), allocatable :: text
    interface
      type(c_ptr) function version() bind(c, name="poynting_version")
        import
      end function
    end interface
    text = from_c(version())
  end function

  function poynting_message() result(text)
    character(:), allocatable :: text
    interface
      type(c_ptr) function message() bind(c, name="poynting_message")
        import
      end function
    end interface
    text = from_c(message())
  end function

  function from_c(address) result(text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(address, letters, [1024])
    text = ""
    do while (letters(len(text) + 1) /= c_null_char)
      text = text//letters(len(text) + 1)
    end do
  end function

end module
