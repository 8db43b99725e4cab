#include "fits/coordinates.hpp"

#include <wcs.h>
#include <wcshdr.h>

#include <algorithm>

#include <cmath>
#include "base/error.hpp"
#include "base/text.hpp"

namespace poynting {
namespace {

bool is_element_of(std::string_view key, std::string_view prefix) {
  // Every key of every header comes by here, so the first letters are tried before any call.
  if (key.size() < 5 || key[0] != prefix[0] || key[1] != prefix[1]) return false;
  key.remove_prefix(prefix.size());
  constexpr std::array<std::string_view, 8> kElements{"1_1",    "1_2",    "2_1",    "2_2",
                                                      "001001", "001002", "002001", "002002"};
  return std::find(kElements.begin(), kElements.end(), key) != kElements.end();
}

bool is_step_key(std::string_view key) { return is_matrix_key(key) || key == "CDELT1" || key == "CDELT2"; }

/// The header's numbers under the keys that are `wanted`, on axes of this projection, such as "CAR".
std::shared_ptr<wcsprm> parsed_by_wcslib(const Header& header, const std::string& code,
                                         bool (*wanted)(std::string_view)) {
  std::string cards = format_card({"NAXIS", 2, ""}) + format_card({"CTYPE1", "CRLN-" + code, ""}) +
                      format_card({"CTYPE2", "CRLT-" + code, ""});
  for (const Header::Card& card : header.cards()) {
    // Of a repeated keyword the first counts, and a number may be stored as a string.
    const auto value = wanted(card.key) ? header.number(card.key) : std::nullopt;
    if (value) cards += format_card({card.key, *value, ""});
  }
  const auto lock = enter_wcslib();
  int rejected = 0;
  int count = 0;
  wcsprm* found = nullptr;
  int status = wcspih(cards.data(), static_cast<int>(cards.size() / kCardBytes), WCSHDR_all, 0, &rejected,
                      &count, &found);
  std::shared_ptr<wcsprm> wcs(found, [count](wcsprm* all) mutable { wcsvfree(&count, &all); });
  if (status != 0 || count < 1)
    throw DataError("its coordinates cannot be read; correct CTYPE, CRPIX, CRVAL and CDELT");
  status = wcsset(found);
  if (status != 0)
    throw DataError("its coordinates make no map ({}); correct CTYPE, CRVAL, CDELT or LONPOLE",
                    lower_case(wcs_errmsg[status]));
  return wcs;
}

}  // namespace

std::unique_lock<std::mutex> enter_wcslib() {
  static std::mutex only_one;
  return std::unique_lock(only_one);
}

double required_number(const Header& header, std::string_view key) {
  const auto value = header.number(key);
  if (!value)
    throw DataError(
        "it has no number in {}; add the keyword, or if the file is from the JSOC, export it with "
        "protocol=fits",
        key);
  return *value;
}

bool has_matrix(const Header& header, std::string_view prefix) {
  return std::any_of(header.cards().begin(), header.cards().end(),
                     [&](const Header::Card& card) { return is_element_of(card.key, prefix); });
}

bool is_matrix_key(std::string_view key) {
  return is_element_of(key, "PC") || is_element_of(key, "CD") || key == "CROTA1" || key == "CROTA2";
}

bool is_pole_key(std::string_view key) {
  return key == "LONPOLE" || key == "LATPOLE" ||
         ((key.starts_with("PV1_") || key.starts_with("PV2_")) && is_digits(key.substr(4)));
}

LinearPart linear_part(const Header& header) {
  const bool pc = has_matrix(header, "PC");
  const bool cd = !pc && has_matrix(header, "CD");
  if (!pc && !cd) {
    const LinearPart plain{{{required_number(header, "CDELT1"), 0}, {0, required_number(header, "CDELT2")}}};
    if (header.number("CROTA2").value_or(0) == 0 || plain[0][0] * plain[1][1] == 0) return plain;
  }
  const auto wcs = parsed_by_wcslib(header, "TAN", is_step_key);
  LinearPart linear{};
  for (int i = 0; i < 2; ++i) {
    // WCSLIB would take a row of CD that is missing as a step of 1.
    const auto is_given = [&](const Header::Card& card) {
      return (card.key.starts_with(fmt::format("CD{}_", i + 1)) ||
              card.key.starts_with(fmt::format("CD00{}", i + 1))) &&
             header.number(card.key).value_or(0) != 0;
    };
    if (cd && std::none_of(header.cards().begin(), header.cards().end(), is_given)) continue;
    for (int j = 0; j < 2; ++j) linear[i][j] = wcs->cdelt[i] * wcs->pc[2 * i + j];
  }
  return linear;
}

SphereProjection::SphereProjection(const Header& header) {
  for (const char* key : {"CRPIX1", "CRPIX2", "CRVAL1", "CRVAL2"}) required_number(header, key);
  std::string code = header.text("CTYPE1").value_or("");
  code = fits_text(code.substr(std::min<std::size_t>(code.size(), 5), 3));
  std::transform(code.begin(), code.end(), code.begin(), [](char c) {
    return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c == '\'' ? '?' : c;
  });
  wcs_ = parsed_by_wcslib(header, code, [](std::string_view key) {
    return is_step_key(key) || is_pole_key(key) || key == "CRPIX1" || key == "CRPIX2" || key == "CRVAL1" ||
           key == "CRVAL2";
  });
  if (wcs_->lng != 0) throw DataError("its CTYPE1 names no projection; use one such as CRLN-CAR");
}

std::optional<SphereProjection::Pair> SphereProjection::to_sphere(Pair pixel) const {
  const Pair from_one{pixel[0] + 1, pixel[1] + 1};
  Pair plane{};
  Pair native{};
  Pair place{};
  int invalid = 0;
  const int status = wcsp2s(wcs_.get(), 1, 2, from_one.data(), plane.data(), native.data(), &native[1],
                            place.data(), &invalid);
  return status == 0 && std::isfinite(place[0] + place[1]) ? std::optional(place) : std::nullopt;
}

std::optional<SphereProjection::Pair> SphereProjection::to_pixel(Pair place) const {
  Pair plane{};
  Pair native{};
  Pair pixel{};
  int invalid = 0;
  const int status =
      wcss2p(wcs_.get(), 1, 2, place.data(), native.data(), &native[1], plane.data(), pixel.data(), &invalid);
  return status == 0 && std::isfinite(pixel[0] + pixel[1]) ? std::optional(Pair{pixel[0] - 1, pixel[1] - 1})
                                                           : std::nullopt;
}

}  // namespace poynting
