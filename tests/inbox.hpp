#pragma once

#include <fmt/format.h>

#include "batch/plan.hpp"
#include "record/names.hpp"
#include "record/segments.hpp"

namespace poynting::test {

inline Time at(double seconds) { return Time{} + seconds; }

/// Described input files that exist on no disk. Planning opens none.
struct Inbox {
  InputFile& add(const SegmentInfo& segment, double seconds, const std::string& folder = "in") {
    InputFile& file = files.emplace_back();
    file.path =
        fmt::format("{}/{}.{}.fits", folder, record_name(segment.family, 7, at(seconds)), segment.name);
    file.about.segment = &segment;
    file.about.number = 7;
    file.about.time = at(seconds);
    file.about.shape = {20, 30};
    return file;
  }
  void add(const SegmentList& segments, std::initializer_list<double> times) {
    for (const double seconds : times) {
      for (const SegmentInfo* segment : segments) add(*segment, seconds);
    }
  }

  /// It is valid until the next call.
  const Plan& plan(const Stage& stage) {
    catalog.emplace(files);
    planned = {};
    stage.plan({settings, *catalog, no_model, index, options}, planned);
    return planned;
  }

  std::vector<InputFile> files;
  Settings settings;
  std::optional<Catalog> catalog;
  Catalog no_model{{}};
  Index index;
  BatchOptions options;
  Plan planned;
};

}  // namespace poynting::test
