// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_READY_TOPOLOGIES_H
#define STREAMING_READY_TOPOLOGIES_H

#include "ns3/type-id.h"

namespace ns3::streaming
{

/// @return whether a builder is `tree`, `star` or `lan`, which build what the options say
bool IsReadyTopology(TypeId builder);

} // namespace ns3::streaming

#endif // STREAMING_READY_TOPOLOGIES_H
