#pragma once

#include "grid/patch.hpp"
#include "record/segment.hpp"

/// The segments of the records that the program writes. Each instrument declares its own.
namespace poynting::segments {

inline constexpr Unit kGauss{"Mx/cm^2", 1, Dimension::Field};
inline constexpr Unit kGaussPerSecond{"G/s"};
inline constexpr Unit kKmPerSecond{"km/s", 1, Dimension::Speed};
inline constexpr Unit kMetresPerSecond{"m/s", 1, Dimension::Speed};
inline constexpr Unit kDegrees{"deg", 1, Dimension::Angle};
inline constexpr Unit kVolts{"V/cm", kVoltsPerCm, Dimension::Electric};
inline constexpr Unit kEnergyFlux{"erg cm-2 s-1"};
inline constexpr Unit kHelicityFlux{"Mx2 cm-2 s-1"};
inline constexpr Unit kNumber{""};

/// Over twice the strongest field, and several times the fastest flow, that the photosphere has shown.
inline constexpr double kStrongestField = 2e4;
inline constexpr double kFastestFlow = 5e4;  ///< m/s

inline constexpr CornerSegments kField{
    Family::Input, {"Bloncoe", "Blatcoe", "Brllcoe"}, kGauss, "Magnetic field", kStrongestField};
inline constexpr HorizontalSegments<Corner, Corner> kVelocity{
    Family::Input, {"Vloncoe", "Vlatcoe"}, kKmPerSecond, "Horizontal velocity", kFastestFlow / 1e3};
inline constexpr Segment<Corner> kDoppler{Family::Input, "Vlosllcoe", kMetresPerSecond,
                                          "Doppler velocity, redshift positive", kFastestFlow};
inline constexpr Segment<Corner> kVerticalVelocity{Family::Input, "Vrllcoe", kKmPerSecond,
                                                   "Vertical velocity, read in place of Vlosllcoe",
                                                   kFastestFlow / 1e3};
inline constexpr CornerSegments kSight{
    Family::Input, {"Lloncoe", "Llatcoe", "Lrllcoe"}, kNumber, "Unit vector toward the observer", 1.01};
inline constexpr CornerSegments kFieldError{
    Family::Input, {"Bloncoe_err", "Blatcoe_err", "Brllcoe_err"}, kGauss, "Standard deviation of B"};

inline constexpr ElectricSegments kElectric{
    Family::Output, {"Elonpdfi", "Elatpdfi", "Erllpdfi"}, kVolts, "Electric field"};
inline constexpr ElectricSegments kInductive{
    Family::Output, {"Elonind", "Elatind", "Erllind"}, kVolts, "Inductive electric field"};
inline constexpr EdgeSegments kSlope{Family::Output,
                                     {"dElondr", "dElatdr"},
                                     {"V/cm^2", kVoltsPerCm / kCmPerKm},
                                     "Radial derivative of the inductive field"};
inline constexpr MagneticSegments kBefore{
    Family::Output, {"Blon0", "Blat0", "Brll0"}, kGauss, "Magnetic field at T_OBS0", kStrongestField};
inline constexpr MagneticSegments kAfter{
    Family::Output, {"Blon1", "Blat1", "Brll1"}, kGauss, "Magnetic field at T_OBS1", kStrongestField};
inline constexpr Segment<Cell> kEnergy{Family::Output, "Srll", kEnergyFlux, "Poynting flux"};
inline constexpr Segment<Cell> kHelicity{Family::Output, "Hmll", kHelicityFlux, "Helicity flux"};
inline constexpr Segment<Corner> kCornerMask{Family::Output, "Mcoell", kNumber, "Strong-field mask"};
inline constexpr Segment<InnerCorner> kInnerMask{Family::Output, "Mcoll", kNumber, "Strong-field mask"};
inline constexpr Segment<Cell> kCellMask{Family::Output, "Mcell", kNumber, "Strong-field mask"};
inline constexpr Segment<ThetaEdge> kThetaMask{Family::Output, "Mtell", kNumber, "Strong-field mask"};
inline constexpr Segment<PhiEdge> kPhiMask{Family::Output, "Mpell", kNumber, "Strong-field mask"};

inline constexpr ElectricSegments kDopplerTerm{
    Family::Output, {"Elondop", "Elatdop", "Erlldop"}, kVolts, "Doppler term of E"};
inline constexpr ElectricSegments kFlctTerm{
    Family::Output, {"Elonflct", "Elatflct", "Erllflct"}, kVolts, "FLCT term of E"};
inline constexpr ElectricSegments kIdealTerm{
    Family::Output, {"Elonideal", "Elatideal", "Erllideal"}, kVolts, "Ideal term of E"};
inline constexpr ElectricSegments kElectricError{
    Family::Output, {"Elonpdfi_err", "Elatpdfi_err", "Erllpdfi_err"}, kVolts, "Standard deviation of E"};
inline constexpr Segment<Cell> kEnergyError{Family::Output, "Srll_err", kEnergyFlux,
                                            "Standard deviation of the Poynting flux"};
inline constexpr Segment<Cell> kHelicityError{Family::Output, "Hmll_err", kHelicityFlux,
                                              "Standard deviation of the helicity flux"};
inline constexpr CornerSegments kPerpendicular{
    Family::Output, {"Vlonperp", "Vlatperp", "Vrllperp"}, kKmPerSecond, "Velocity perpendicular to B"};
inline constexpr CornerSegments kFittedVelocity{
    Family::Output, {"Vlonfit", "Vlatfit", "Vrllfit"}, kKmPerSecond, "Fitted velocity"};
inline constexpr Segment<Corner> kFalseDoppler{Family::Output, "Vlosfalse", kMetresPerSecond,
                                               "Fitted Doppler velocity that does not come from V"};
inline constexpr Segment<Corner> kDopplerResidual{Family::Output, "Vlosres", kMetresPerSecond,
                                                  "Observed minus fitted Doppler velocity"};
inline constexpr Segment<Cell> kEnergyEmergence{Family::Output, "Sremerge", kEnergyFlux,
                                                "Poynting flux from emergence"};
inline constexpr Segment<Cell> kEnergyShear{Family::Output, "Srshear", kEnergyFlux,
                                            "Poynting flux from shear"};
inline constexpr Segment<Cell> kHelicityEmergence{Family::Output, "Hmemerge", kHelicityFlux,
                                                  "Helicity flux from emergence"};
inline constexpr Segment<Cell> kHelicityShear{Family::Output, "Hmshear", kHelicityFlux,
                                              "Helicity flux from shear"};
inline constexpr Segment<Cell> kHelicityTheta{Family::Output, "Hmtheta", kHelicityFlux,
                                              "Helicity flux density G_theta"};
inline constexpr MagneticSegments kRate{
    Family::Output, {"dBlondt", "dBlatdt", "dBrlldt"}, kGaussPerSecond, "The dB/dt that E drives"};

/// A table, not a map: steps/record_totals.hpp describes it. A record has it if it was made with fewer than
/// all maps.
inline constexpr SegmentInfo kTotals{Family::Output, "Totals", kNumber, "Totals of each area"};

inline constexpr MagneticSegments kPhotosphere{
    Family::Potential, {"Blonphot", "Blatphot", "Brphot"}, kGauss, "Potential field on the photosphere"};
inline constexpr MagneticSegments kFieldCube{
    Family::Potential, {"Blonpot", "Blatpot", "Brpot"}, kGauss, "Potential field"};
inline constexpr EdgeSegments kVectorPotentialCube{
    Family::Potential, {"Alonpot", "Alatpot"}, {"G km"}, "Vector potential"};
inline constexpr Segment<Cell> kPoloidalCube{Family::Potential, "Ppot", {"G km2"}, "Poloidal potential"};
inline constexpr Segment<Cell> kScalarCube{Family::Potential, "Psipot", {"G km"}, "Scalar potential"};
inline constexpr EdgeSegments kElectricCube{
    Family::Potential, {"Elonpot", "Elatpot"}, kVolts, "Electric field that evolves the potential field"};

inline constexpr ElectricSegments kNudge{
    Family::Nudge, {"Elonnudge", "Elatnudge", "Erllnudge"}, kVolts, "Nudging electric field"};
inline constexpr EdgeSegments kNudgeTop{
    Family::Nudge, {"Elonnudge_top", "Elatnudge_top"}, kVolts, "Nudging field on the top rails"};
inline constexpr EdgeSegments kNudgeBottom{
    Family::Nudge, {"Elonnudge_bot", "Elatnudge_bot"}, kVolts, "Nudging field on the bottom rails"};
inline constexpr MagneticSegments kNudgeRate{Family::Nudge,
                                             {"dBlonnudge", "dBlatnudge", "dBrllnudge"},
                                             kGaussPerSecond,
                                             "The dB/dt that the nudging field drives"};

inline constexpr ElectricSegments kTrueElectric{
    Family::Truth, {"Elontrue", "Elattrue", "Erlltrue"}, kVolts, "True electric field"};
inline constexpr Segment<Cell> kTrueEnergy{Family::Truth, "Srlltrue", kEnergyFlux, "True Poynting flux"};
inline constexpr Segment<Cell> kTrueHelicity{Family::Truth, "Hmlltrue", kHelicityFlux, "True helicity flux"};

inline constexpr Segment<Cell> kOpen{Family::Trace, "Open", kNumber, "Sign of Br where the field is open"};
inline constexpr Segment<Cell> kExpansion{Family::Trace, "Expansion", kNumber,
                                          "Wang-Sheeley expansion factor"};
inline constexpr Segment<Cell> kLength{Family::Trace, "Length", {"km"}, "Length of the field line"};
inline constexpr Segment<Cell> kApex{Family::Trace, "Apex", {"km"}, "Greatest height of the field line"};
inline constexpr Segment<Cell> kFootField{Family::Trace, "Brfoot", kGauss,
                                          "Radial field at the foot of the line"};

inline constexpr SegmentInfo kMapBr{Family::Map, "Br", kGauss, "Radial field", kStrongestField};

/// The 19 segments that every output record has.
const SegmentList& standard_output();
/// Those of a trace record.
SegmentList traced();
/// All that the program writes.
const SegmentList& all();

}  // namespace poynting::segments
