// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_WORKLOAD_H
#define STREAMING_WORKLOAD_H

#include "ns3/streaming-catalog.h"

#include <map>
#include <string>
#include <vector>

namespace ns3::streaming
{

/// @addtogroup streaming-workloads
/// @{

/// A stretch of a viewing that plays without a pause or a seek. All in seconds.
struct Piece
{
    double start{0};         ///< media position
    double watch{UNLIMITED}; ///< cut at the object's end
    double pause{0};         ///< the wait after the previous piece
};

/// What one person does with one object.
struct Viewing
{
    static constexpr uint32_t ANY_CLIENT = std::numeric_limits<uint32_t>::max();

    double time{0}; ///< of the request, in seconds
    ObjectId object{0};
    std::vector<Piece> pieces{Piece{}};
    uint32_t client{ANY_CLIENT}; ///< viewings of one client run on one host
};

/// @return the bytes that `piece` plays
ByteRange GetRange(const MediaObject& object, const Piece& piece);

/// A catalog and its viewings, in order of time.
struct Workload
{
    Ptr<Catalog> catalog{CreateObject<Catalog>()};
    std::vector<Viewing> viewings;
    std::vector<std::string> clientNames;       ///< by Viewing::client; may be empty
    std::map<uint32_t, uint32_t> pinnedHosts{}; ///< by Viewing::client, for those that have one

    /// @throws InputError if a viewing is out of order, has nothing to play or names no object
    void Check() const;
    /// @return the bytes played if every viewing runs as planned
    uint64_t GetViewedBytes() const;
    /// @return when the last viewing ends if none waits or stalls
    double GetEndTime() const;

    /// @return on which of `hosts` a viewing runs
    uint32_t GetHost(uint64_t index, uint32_t hosts) const
    {
        const uint32_t client = viewings[index].client;
        const auto pinned = pinnedHosts.find(client);
        return (pinned != pinnedHosts.end()     ? pinned->second
                : client == Viewing::ANY_CLIENT ? index
                                                : client) %
               hosts;
    }

    /// @return the object with the most viewings
    ObjectId GetMostViewed() const;

    /**
     * Gives every object a variable bit rate.
     * @param keepSizes whether to scale the profile to each object's size, or take it as it is
     */
    void ApplyProfile(const RateProfile& profile, bool keepSizes);

    /**
     * Makes every object a title with these encodings. A viewing then names the encoding that a
     * fixed-rate client plays; see Catalog::AddTitle.
     * @throws InputError if there are titles already
     */
    void ApplyLadder(const Ladder& ladder);
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_WORKLOAD_H
