/* The energy and helicity rates of a twisted spot that grows and drifts west.
 * cc example.c $(pkg-config --cflags --libs poynting) -lm */
#include <math.h>
#include <poynting.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROWS = 48, COLS = 60 };
static double b[2][3][ROWS + 1][COLS + 1], v[2][ROWS + 1][COLS + 1];

static void check(poynting_status status) {
  if (status == POYNTING_OK) return;
  fprintf(stderr, "%s\n", poynting_message());
  exit(1);
}

int main(void) {
  poynting_snapshot times[2];
  for (int t = 0; t < 2; ++t) {
    for (int j = 0; j <= ROWS; ++j) {
      for (int i = 0; i <= COLS; ++i) {
        const double x = (i - 30 - 0.3 * t) / 8, y = (j - 24) / 8.0;
        const double spot = (2000 + 50 * t) * exp(-x * x - y * y);
        b[t][0][j][i] = (x - y) * spot;
        b[t][1][j][i] = (x + y) * spot;
        b[t][2][j][i] = spot;
      }
    }
    times[t] = (poynting_snapshot){.size = sizeof times[t],
                                   .b_lon = *b[t][0],
                                   .b_lat = *b[t][1],
                                   .b_r = *b[t][2],
                                   .v_lon = *v[0],
                                   .v_lat = *v[1]};
  }

  const poynting_grid grid = {sizeof grid, ROWS, COLS, 15, 0.03, 0.03, 696000};
  poynting_solver* solver = NULL;
  check(poynting_solver_create(&grid, 1, &solver));
  check(poynting_flct(solver, *b[0][2], *b[1][2], 720, NULL, *v[0], *v[1]));

  poynting_pdfi_options options;
  poynting_pdfi_options_init(&options, sizeof options);
  options.terms = POYNTING_TERM_FLCT | POYNTING_TERM_IDEAL;
  poynting_pdfi_result result = {.size = sizeof result};
  check(poynting_pdfi(solver, &times[0], &times[1], 720, &options, &result));
  printf("%.12e erg/s %.12e Mx^2/s\n", result.energy_rate, result.helicity_rate);
  poynting_solver_destroy(solver);
  return 0;
}
