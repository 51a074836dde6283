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
    uint64_t free = memory.GetFree();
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
    if (const uint64_t room = account.taken + memory.GetFree(); room < object.size)
    {
        share.reserved -= std::max(account.GetReserved(), room) - room;
    }
    Settle(account);
    return share.reserved;
}

void
FeedMemory::Settle(Account& account)
{
    const uint64_t taken = std::min({std::max(account.GetReserved(), account.held),
                                     account.size,
                                     account.taken + memory.GetFree()});
    memory.SetAside(std::exchange(account.taken, taken), taken);
}

uint64_t
FeedMemory::GetFirstEarly(const Stream& stream)
{
    // Like a player's playout buffer, the transit holds what a stream catches up after a delay.
    return stream.GetNext() + stream.object.GetPeakBytes(2 * stream.clock.GetLead());
}

bool
FeedMemory::Check(const MediaObject& object)
{
    constexpr double INTERVAL = 0.5; // seconds, as the work grows with the streams
    Account& account = m_accounts.at(object.id);
    if (agenda.Now() >= account.measured + INTERVAL)
    {
        RangeSet held;
        for (const Stream* stream : streams.Of(object.id))
        {
            const ByteRange early{stream->transit.IsFed() ? GetFirstEarly(*stream) : NO_BYTE,
                                  NO_BYTE};
            held.Add(stream->transit.GetFetched().Intersect(early));
            held.Add(stream->transit.GetCopies().Intersect(early));
        }
        account.held = held.GetSize();
        account.measured = agenda.Now();
        Settle(account);
    }
    return account.held <= account.taken;
}

void
FeedMemory::Release(uint32_t feed, const MediaObject& object)
{
    const auto found = m_accounts.find(object.id);
    if (found == m_accounts.end())
    {
        return;
    }
    Account& account = found->second;
    account.feeds.erase(feed);
    account.held = account.feeds.empty() ? 0 : account.held;
    Settle(account);
    if (account.feeds.empty())
    {
        m_accounts.erase(found);
    }
}

} // namespace ns3::streaming
