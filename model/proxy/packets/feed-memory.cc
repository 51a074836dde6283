// SPDX-License-Identifier: GPL-2.0-only

#include "feed-memory.h"

namespace ns3::streaming
{

uint64_t
FeedMemory::Account::GetReserved() const
{
    uint64_t sum = 0;
    std::map<StreamId, uint64_t> largest;
    for (const auto& [feed, share] : feeds)
    {
        uint64_t& counted = largest[share.stream];
        sum += share.reserved - std::min(share.reserved, counted);
        counted = share.stream == 0 ? 0 : std::max(counted, share.reserved);
    }
    return sum;
}

double
FeedMemory::Offer(uint32_t feed, const MediaObject& object)
{
    Account& own = m_accounts[object.id];
    own.size = object.size;
    Share& share = own.feeds[feed];
    share.offered = 0;
    uint64_t free = m_memory.GetFree();
    uint64_t offeredHere = 0;
    for (const auto& [id, account] : m_accounts)
    {
        uint64_t offered = 0;
        for (const auto& other : account.feeds)
        {
            offered += other.second.offered;
        }
        offeredHere = id == object.id ? offered : offeredHere;
        free -= id == object.id ? 0 : std::min({free, offered, account.size - account.taken});
    }
    if (free + own.taken >= object.size)
    {
        share.offered = object.size;
        return UNLIMITED;
    }
    share.offered = free - std::min(free, offeredHere);
    const uint64_t bytes = share.offered + share.reserved;
    const double seconds = 8 * bytes / object.GetBitRate();
    return seconds * bytes / std::max({object.GetPeakBytes(seconds), bytes, uint64_t{1}});
}

uint64_t
FeedMemory::Reserve(uint32_t feed,
                    const MediaObject& object,
                    uint64_t bytes,
                    std::optional<StreamId> stream)
{
    Account& account = m_accounts[object.id];
    account.size = object.size;
    Share& share = account.feeds[feed];
    share = {bytes, stream ? 0 : share.offered, stream.value_or(share.stream)};
    if (const uint64_t room = account.taken + m_memory.GetFree(); room < object.size)
    {
        share.reserved -= std::max(account.GetReserved(), room) - room;
    }
    const uint64_t taken = std::min(account.GetReserved(), object.size);
    m_memory.SetAside(std::exchange(account.taken, taken), taken);
    return share.reserved;
}

void
FeedMemory::Release(uint32_t feed, const MediaObject& object)
{
    Reserve(feed, object, 0, 0);
    std::map<uint32_t, Share>& feeds = m_accounts[object.id].feeds;
    feeds.erase(feed);
    if (feeds.empty())
    {
        m_accounts.erase(object.id);
    }
}

} // namespace ns3::streaming
