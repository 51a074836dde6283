// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RUN_OPTIONS_H
#define STREAMING_RUN_OPTIONS_H

#include "outages.h"
#include "settings.h"

#include "ns3/type-id.h"

#include <optional>

namespace ns3::streaming
{

/// The settings that the program reasons about, as values and no longer as text. Times are seconds.
struct RunOptions
{
    enum Network
    {
        PACKET,
        BACKBONE,
        IDEAL,
    };

    explicit RunOptions(const Settings& settings);

    /// @return whether one of the schemes, the parent's aside, is of this type or derives from it
    bool Uses(TypeId scheme) const;

    Network network;
    TypeId cache;
    TypeId prefetch;
    TypeId buffer;
    TypeId sharing;
    std::optional<TypeId> adaptation;
    TypeId topology;
    bool hasOwnTopology;
    bool hasParent;
    bool hasOneProxy;      ///< for certain, and with the schemes above
    std::string tcp;       ///< the name of the congestion control's TypeId
    std::string cacheSize; ///< may be a share of a catalog that has yet to be read
    double startup;
    double warmup;
    std::optional<double> clientBuffer;
    bool setsClientChannels;
    bool hasLadder;
    std::optional<double> clientRate; ///< bit/s; nothing if it is measured
    uint32_t hosts;                   ///< 0 for one at each node of a map
    uint32_t fixedHosts;              ///< of those; more if none adapts
    uint32_t crossFlows;
    bool hasSiblings;
    std::vector<Outage> outages;
};

/// @return whether `type` derives from one of the five slots
bool IsScheme(TypeId type);

} // namespace ns3::streaming

#endif // STREAMING_RUN_OPTIONS_H
