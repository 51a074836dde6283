// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_FETCH_TABLE_H
#define STREAMING_FETCH_TABLE_H

#include "rate-meter.h"
#include "table.h"

#include "ns3/streaming-events.h"

namespace ns3::streaming
{

/// Whom fetched bytes are for, and how upstream is to send them.
struct Purpose
{
    /// The path of admitted bytes whose viewer has left.
    static constexpr uint32_t NO_VIEWING = std::numeric_limits<uint32_t>::max();

    /// @return whether upstream would go on as it does for `other`
    bool IsLike(const Purpose& other) const
    {
        return stream == other.stream && viewing == other.viewing && piece == other.piece &&
               paced == other.paced && held == other.held && unhurried == other.unhurried &&
               ahead == other.ahead && isFill == other.isFill;
    }

    ObjectId object{0};
    StreamId stream{0};           ///< 0 if they are for the store alone
    uint32_t viewing{NO_VIEWING}; ///< whose path carries them
    uint32_t piece{0};            ///< of that viewing; each has a schedule of its own
    bool paced{false};
    bool held{false};      ///< paced by a stream whose clock stands
    bool unhurried{false}; ///< no viewer is waiting for them
    double playhead{0};    ///< of whoever waits for them, when they were asked for
    Cause cause{};
    double ahead{0};    ///< seconds by which paced bytes are to come before they are due
    bool isFill{false}; ///< only a cache has asked for them, here or at a child
};

/// What one stream has asked for, and when it is to think about that again.
class StreamFetches
{
  public:
    const std::vector<uint32_t>& GetIds() const
    {
        return m_ids;
    }

    const RangeSet& GetOwed() const
    {
        return m_owed;
    }

    double GetNextPlan() const
    {
        return m_nextPlan;
    }

    /// @return whether upstream held the latest bytes back until they were due
    bool ArePaced() const
    {
        return m_paced;
    }

    /// Has it plan no later than `time`.
    void PlanBy(double time)
    {
        m_nextPlan = std::min(m_nextPlan, time);
    }

    void BeginPlan()
    {
        m_nextPlan = UNLIMITED;
    }

    /// @param until when the bytes will have stopped coming, unless more of them arrive
    void OnCancelled(const RangeSet& bytes, double until, double now);
    void OnArrived(ByteRange range, bool paced, double until, double now);
    /// Takes out of `missing` what is not due and may still come, and plans for when it will not.
    void DeferCancelled(RangeSet& missing, uint64_t due, double now);

  private:
    friend class FetchTable;
    friend class Fetcher;      // sets m_ahead
    friend class FetchPlanner; // keeps m_begun

    std::vector<uint32_t> m_ids;
    RangeSet m_owed;
    double m_nextPlan{-UNLIMITED};
    double m_ahead{0}; ///< for new purposes
    ByteRange m_begun; ///< a segment that the cache wants whole, and the stream has begun to send
    bool m_paced{false};
    RangeSet m_cancelled;
    double m_cancelledUntil{0};
};

/// Bytes on their way for one purpose. Those that were asked for together share a transfer.
struct Fetch
{
    uint32_t transfer;
    Purpose purpose;
    StreamFetches* owner; ///< of the purpose's stream
    RangeSet owed;
    double since;        ///< when upstream was told of the purpose
    double dueAtOnce{0}; ///< the position up to which upstream could send them then
    mutable double lastArrival{0};
    mutable RateMeter meter{}; ///< if each fetch has a path to itself
};

/// The fetches in flight. Each byte that enters is owed until it is settled, once.
class FetchTable
{
  public:
    explicit FetchTable(std::size_t objects)
        : m_byObject(objects)
    {
    }

    /// @return its id
    uint32_t Add(Fetch fetch);
    /// Takes out bytes that have come, or will not by this fetch. @return whether it has ended
    bool Settle(uint32_t id, const RangeSet& bytes);

    const Fetch& operator[](uint32_t id) const
    {
        return m_fetches.at(id);
    }

    /// @return the object's fetches that owe any of `range`, oldest first
    std::vector<uint32_t> Find(ObjectId object, ByteRange range = {0, NO_BYTE}) const;
    /// @return those of `bytes` that any fetch owes, or any but a fill
    RangeSet GetOwed(ObjectId object, const RangeSet& bytes, bool withFills = true) const;

    bool Any(ObjectId object) const
    {
        return !m_byObject[object].empty();
    }

    std::size_t GetCount() const
    {
        return m_fetches.size();
    }

  private:
    std::unordered_map<uint32_t, Fetch> m_fetches;
    /// Each with the span that it began with, which rules most of them out at a glance.
    std::vector<std::vector<std::pair<ByteRange, uint32_t>>> m_byObject;
    uint32_t m_lastId{0};
    uint64_t m_owedBytes{0};
};

} // namespace ns3::streaming

#endif // STREAMING_FETCH_TABLE_H
