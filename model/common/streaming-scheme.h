// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SCHEME_H
#define STREAMING_SCHEME_H

#include "ns3/type-id.h"

#include <string>
#include <vector>

namespace ns3::streaming
{

/// @addtogroup streaming-helpers
/// @{

/*
 * A scheme's short name follows from its TypeId: the last part, without the slot's word, in lower
 * case with hyphens. `ns3::streaming::RevisedLazyCache` is `revised-lazy`. `slot` is the TypeId of
 * CachePolicy, PrefetchPolicy, BufferPolicy, SharingPolicy, AdaptationPolicy or TopologyBuilder.
 */

std::string GetSchemeName(TypeId slot, TypeId scheme);
/// @return the short names of all registered schemes of a slot, sorted
std::vector<std::string> ListSchemes(TypeId slot);
/// @param name short, or a TypeId's
/// @throws InputError listing the known names
TypeId FindScheme(TypeId slot, const std::string& name);

/// @}

} // namespace ns3::streaming

#endif // STREAMING_SCHEME_H
