// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RUN_INPUTS_H
#define STREAMING_RUN_INPUTS_H

#include "settings.h"

#include "ns3/streaming-topology.h"

namespace ns3::streaming
{

/// For each input file, its name and what it has been read as.
using Readings = std::vector<std::string>;

// What the settings stand for, with their files read. They throw InputError.

/// @param plainPoisson is set to what WorkloadGenerator::IsPlainPoisson says, if that made it
Workload MakeWorkload(const Settings& settings, bool& plainPoisson, Readings& readings);
Ladder MakeLadder(const Settings& settings);
/// @return the links that this run's hosts take in turn
std::vector<std::string> ListAccessFiles(const Settings& settings);
ParentOptions MakeParentOptions(const Settings& settings);
TopologyOptions MakeTopologyOptions(const Settings& settings, Readings& readings);
/// Reads one flag's file, only to say what it holds.
Readings DescribeInput(const Settings& settings, const std::string& flag);

} // namespace ns3::streaming

#endif // STREAMING_RUN_INPUTS_H
