#include "record/segments.hpp"

#include <strings.h>

namespace poynting {

std::string_view series_name(Family family) {
  switch (family) {
    case Family::Input:
      return "cgem.pdfi_input";
    case Family::SharpCea:
      return "hmi.sharp_cea_720s";
    case Family::Ccd:
      return "hmi.ccd";
    case Family::Output:
      return "cgem.pdfi_output";
    case Family::Potential:
      return "cgem.potential";
    case Family::Nudge:
      return "cgem.nudge";
    case Family::Map:
      return "map";
    case Family::Truth:
      return "cgem.synth_truth";
    default:
      return "unknown";
  }
}

namespace segments {
namespace {

template <class... Groups>
SegmentList list_of(const Groups&... groups) {
  return (groups.list() + ...);
}

}  // namespace

const SegmentList& standard_output() {
  static const SegmentList kList = list_of(kEnergy, kHelicity, kBefore, kAfter, kElectric, kInductive.r,
                                           kSlope, kCornerMask, kInnerMask, kCellMask, kThetaMask, kPhiMask);
  return kList;
}

const SegmentList& all() {
  static const SegmentList kList =
      list_of(kField, kVelocity, kDoppler, kVerticalVelocity, kSight, kFieldError) + standard_output() +
      list_of(kInductive.h, kDopplerTerm, kFlctTerm, kIdealTerm, kElectricError, kEnergyError, kHelicityError,
              kPerpendicular, kRate, kPhotosphere, kFieldCube, kVectorPotentialCube, kPoloidalCube,
              kScalarCube, kElectricCube, kNudge, kNudgeTop, kNudgeBottom, kNudgeRate, kTrueElectric,
              kTrueEnergy, kTrueHelicity) +
      SegmentList{
          &kSharpBr,          &kSharpBp,         &kSharpBt,  &kSharpBrError,  &kSharpBpError, &kSharpBtError,
          &kSharpDoppler,     &kSharpConfidence, &kStrength, &kInclination,   &kAzimuth,      &kStrengthError,
          &kInclinationError, &kAzimuthError,    &kDisambig, &kCcdConfidence, &kCcdDoppler,   &kMapBr};
  return kList;
}

const SegmentInfo* find(Family family, std::string_view name) {
  for (const SegmentInfo* segment : all()) {
    if ((family == Family::Unknown || segment->family == family) && segment->name.size() == name.size() &&
        strncasecmp(segment->name.data(), name.data(), name.size()) == 0) {
      return segment;
    }
  }
  return nullptr;
}

}  // namespace segments
}  // namespace poynting
