// The learned model of the variance that a base picture leaves in each coefficient.
#pragma once

#include "analog/features.h"

namespace jscd::analog {

// The network's layers. Each unit has its bias and then its weights, all int16.
constexpr int kFirstUnits = 32, kSecondUnits = 16;
constexpr size_t kVarianceWeights =
    kFirstUnits * (kFeatures + 1) + kSecondUnits * (kFirstUnits + 1) + kSecondUnits + 1;

// Each coefficient's class: kUnitClass + 8 log2(variance / threshold^2), within a byte.
constexpr int kUnitClass = 208;
void predict_classes(const Pyramid& pyramid, const Features& features, const int16_t* weights,
                     uint8_t* classes, int threads = 1);

}  // namespace jscd::analog
