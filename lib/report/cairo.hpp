#pragma once

#include <cairo-pdf.h>
#include <cairo.h>
#include <fontconfig/fontconfig.h>

#include "base/late_library.hpp"

namespace poynting {

POYNTING_LATE(POYNTING_CAIRO, cairo_create);
POYNTING_LATE(POYNTING_CAIRO, cairo_destroy);
POYNTING_LATE(POYNTING_CAIRO, cairo_fill);
POYNTING_LATE(POYNTING_CAIRO, cairo_font_options_create);
POYNTING_LATE(POYNTING_CAIRO, cairo_font_options_destroy);
POYNTING_LATE(POYNTING_CAIRO, cairo_font_options_set_antialias);
POYNTING_LATE(POYNTING_CAIRO, cairo_get_scaled_font);
POYNTING_LATE(POYNTING_CAIRO, cairo_get_source);
POYNTING_LATE(POYNTING_CAIRO, cairo_get_target);
POYNTING_LATE(POYNTING_CAIRO, cairo_glyph_free);
POYNTING_LATE(POYNTING_CAIRO, cairo_image_surface_create);
POYNTING_LATE(POYNTING_CAIRO, cairo_image_surface_get_data);
POYNTING_LATE(POYNTING_CAIRO, cairo_image_surface_get_stride);
POYNTING_LATE(POYNTING_CAIRO, cairo_line_to);
POYNTING_LATE(POYNTING_CAIRO, cairo_move_to);
POYNTING_LATE(POYNTING_CAIRO, cairo_new_path);
POYNTING_LATE(POYNTING_CAIRO, cairo_new_sub_path);
POYNTING_LATE(POYNTING_CAIRO, cairo_paint);
POYNTING_LATE(POYNTING_CAIRO, cairo_pattern_set_filter);
POYNTING_LATE(POYNTING_CAIRO, cairo_pdf_surface_create_for_stream);
POYNTING_LATE(POYNTING_CAIRO, cairo_pdf_surface_set_metadata);
POYNTING_LATE(POYNTING_CAIRO, cairo_restore);
POYNTING_LATE(POYNTING_CAIRO, cairo_rotate);
POYNTING_LATE(POYNTING_CAIRO, cairo_save);
POYNTING_LATE(POYNTING_CAIRO, cairo_scale);
POYNTING_LATE(POYNTING_CAIRO, cairo_scaled_font_get_type);
POYNTING_LATE(POYNTING_CAIRO, cairo_scaled_font_text_to_glyphs);
POYNTING_LATE(POYNTING_CAIRO, cairo_select_font_face);
POYNTING_LATE(POYNTING_CAIRO, cairo_set_antialias);
POYNTING_LATE(POYNTING_CAIRO, cairo_set_font_options);
POYNTING_LATE(POYNTING_CAIRO, cairo_set_font_size);
POYNTING_LATE(POYNTING_CAIRO, cairo_set_line_join);
POYNTING_LATE(POYNTING_CAIRO, cairo_set_line_width);
POYNTING_LATE(POYNTING_CAIRO, cairo_set_source_rgb);
POYNTING_LATE(POYNTING_CAIRO, cairo_set_source_rgba);
POYNTING_LATE(POYNTING_CAIRO, cairo_set_source_surface);
POYNTING_LATE(POYNTING_CAIRO, cairo_show_text);
POYNTING_LATE(POYNTING_CAIRO, cairo_status);
POYNTING_LATE(POYNTING_CAIRO, cairo_status_to_string);
POYNTING_LATE(POYNTING_CAIRO, cairo_stroke);
POYNTING_LATE(POYNTING_CAIRO, cairo_surface_destroy);
POYNTING_LATE(POYNTING_CAIRO, cairo_surface_finish);
POYNTING_LATE(POYNTING_CAIRO, cairo_surface_flush);
POYNTING_LATE(POYNTING_CAIRO, cairo_surface_mark_dirty);
POYNTING_LATE(POYNTING_CAIRO, cairo_surface_status);
POYNTING_LATE(POYNTING_CAIRO, cairo_text_extents);
POYNTING_LATE(POYNTING_CAIRO, cairo_translate);

// Cairo has loaded Fontconfig, so its symbols are found through it.
POYNTING_LATE(POYNTING_CAIRO, FcConfigSubstitute);
POYNTING_LATE(POYNTING_CAIRO, FcDefaultSubstitute);
POYNTING_LATE(POYNTING_CAIRO, FcFontMatch);
POYNTING_LATE(POYNTING_CAIRO, FcNameParse);
POYNTING_LATE(POYNTING_CAIRO, FcPatternDestroy);
POYNTING_LATE(POYNTING_CAIRO, FcPatternGetString);

}  // namespace poynting
