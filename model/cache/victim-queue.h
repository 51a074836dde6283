// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_VICTIM_QUEUE_H
#define STREAMING_VICTIM_QUEUE_H

#include "ns3/streaming-ranked-cache.h"

#include <optional>

namespace ns3::streaming
{

using Rank = RankedCache::Rank;

/**
 * Finds the next victim although ranks change with time. It is a kinetic tournament: each match
 * remembers when its result will turn, so neither an update nor a query scans the cache.
 */
class VictimQueue
{
  public:
    void Reset(std::size_t objects);
    /// Times must not run backwards.
    void Set(ObjectId object, const Rank& rank, double now);
    void Remove(ObjectId object, double now);
    std::optional<ObjectId> GetFirst(double now);

    const Rank& GetRank(ObjectId object) const
    {
        return m_ranks[object];
    }

  private:
    static constexpr ObjectId NOBODY = std::numeric_limits<ObjectId>::max();

    struct Match
    {
        ObjectId winner{NOBODY};
        double expiry{UNLIMITED}; ///< of this match or any below it
    };

    void Play(std::size_t match, double now);
    void Refresh(std::size_t match, double now);
    void Enter(ObjectId object, ObjectId winner, double now);

    std::vector<Rank> m_ranks;
    std::vector<Match> m_matches; ///< a binary heap's layout, with the objects as leaves
};

} // namespace ns3::streaming

#endif // STREAMING_VICTIM_QUEUE_H
