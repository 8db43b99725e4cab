#include "record/segments.hpp"

namespace poynting {

std::string_view series_name(Family family) {
  switch (family) {
    case Family::Input:
      return "cgem.pdfi_input";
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
    case Family::Trace:
      return "cgem.trace";
    default:
      return "observed";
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

SegmentList traced() { return list_of(kOpen, kExpansion, kLength, kApex, kFootField); }

const SegmentList& all() {
  static const SegmentList kList =
      list_of(kField, kVelocity, kDoppler, kVerticalVelocity, kSight, kFieldError) + standard_output() +
      list_of(kInductive.h, kDopplerTerm, kFlctTerm, kIdealTerm, kElectricError, kEnergyError, kHelicityError,
              kPerpendicular, kRate, kPhotosphere, kFieldCube, kVectorPotentialCube, kPoloidalCube,
              kScalarCube, kElectricCube, kNudge, kNudgeTop, kNudgeBottom, kNudgeRate, kTrueElectric,
              kTrueEnergy, kTrueHelicity, kEnergyEmergence, kEnergyShear, kHelicityEmergence, kHelicityShear,
              kHelicityTheta, kFittedVelocity, kFalseDoppler, kDopplerResidual) +
      traced() + SegmentList{&kTotals};
  return kList;
}

}  // namespace segments
}  // namespace poynting
