! The energy and helicity rates of a twisted spot that grows and drifts west.
! gfortran ../fortran/poynting.f90 example.f90 $(pkg-config --libs poynting)
program example
  use poynting
  implicit none
  integer, parameter :: rows = 48, cols = 60
  real(c_double), target :: b(0:cols, 0:rows, 3, 0:1), v(0:cols, 0:rows, 2)
  real(c_double) :: x, y
  type(poynting_snapshot) :: times(0:1)
  type(poynting_pdfi_result) :: result
  type(c_ptr) :: solver
  integer :: i, j, t

  do t = 0, 1
    do j = 0, rows
      do i = 0, cols
        x = (i - 30 - 0.3d0*t)/8
        y = (j - 24)/8d0
        b(i, j, :, t) = [x - y, x + y, 1d0]*(2000 + 50*t)*exp(-x*x - y*y)
      end do
    end do
    times(t) = poynting_snapshot(b_lon=c_loc(b(0, 0, 1, t)), b_lat=c_loc(b(0, 0, 2, t)), b_r=c_loc(b(0, 0, 3, t)), &
                                 v_lon=c_loc(v(0, 0, 1)), v_lat=c_loc(v(0, 0, 2)))
  end do

  call check(poynting_solver_create(poynting_grid(rows=rows, cols=cols, south=15, dlat=0.03d0, dlon=0.03d0), 1, solver))
  call check(poynting_flct(solver, b(:, :, 3, 0), b(:, :, 3, 1), 720d0, poynting_flct_options(), v(:, :, 1), v(:, :, 2)))
  call check(poynting_pdfi(solver, times(0), times(1), 720d0, &
                           poynting_pdfi_options(terms=poynting_term_flct + poynting_term_ideal), result))
  print '(es19.12, " erg/s ", es19.12, " Mx^2/s")', result%energy_rate, result%helicity_rate
  call poynting_solver_destroy(solver)

contains

  subroutine check(status)
    integer(c_int), intent(in) :: status
    if (status == poynting_ok) return
    print *, poynting_message()
    error stop
  end subroutine

end program
