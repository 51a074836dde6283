// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SETTING_WARNINGS_H
#define STREAMING_SETTING_WARNINGS_H

#include "experiment.h"

namespace ns3::streaming
{

/// Warns of what was typed or is varied, and changes no run or is likely not meant as it is read.
void WarnOfSettings(const Experiment& experiment, const Settings& typed);

} // namespace ns3::streaming

#endif // STREAMING_SETTING_WARNINGS_H
