// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RANKED_CACHE_H
#define STREAMING_RANKED_CACHE_H

#include "victim-queue.h"

#include "ns3/streaming-cache-policy.h"

namespace ns3::streaming
{

/**
 * The base of schemes that hold one run of each object and evict from its end, by rank. Room is
 * found in a dry run first, so nothing is evicted for an admission that then fails.
 */
class RankedCache : public CachePolicy
{
  public:
    static TypeId GetTypeId();

  protected:
    struct Holding
    {
        uint64_t end{0}; ///< of the run; its base if nothing is held
        bool cut{false}; ///< whether it has ever been a victim
    };

    /// Whom an admission may displace.
    struct Claim
    {
        uint32_t highestTier{std::numeric_limits<uint32_t>::max()};
        double aboveCost{-1}; ///< only victims whose rank costs more
    };

    virtual Rank GetRank(ObjectId object, Holding holding) const = 0;
    /// @return where the run ends after one step of eviction; by default it goes whole
    virtual uint64_t Shrink(ObjectId object, Holding holding) const;
    /// The object has been a victim for the first time.
    virtual void OnFirstCut(ObjectId object);
    /// @return where an object's run begins
    virtual uint64_t GetBase(ObjectId object) const;
    /// @return the room for all runs
    virtual uint64_t GetBudget() const;
    /// @return the victim, given the object that ranks first
    virtual ObjectId ChooseVictim(ObjectId first, double now);

    void OnAttach() override;
    void OnEnd(const CacheViewing& viewing, double now) override;

    /// Extends a run to `end` if room can be made. Commit passes the result to the store.
    bool Grow(ObjectId object, uint64_t end, const Claim& claim, double now);
    void Truncate(ObjectId object, uint64_t end, double now);
    /// @param fetch whether new bytes are fetched at once, or only given room
    void Commit(bool fetch = true);
    /// Must follow any change to what GetRank reads.
    void Rerank(ObjectId object, double now);

    /// Changes whether an object counts as cut. Rerank must follow if it holds anything.
    void SetCut(ObjectId object, bool cut)
    {
        m_holdings[object].cut = cut;
    }

    Holding GetHolding(ObjectId object) const
    {
        return m_holdings[object];
    }

    uint64_t GetRoom() const
    {
        return GetBudget() - m_held;
    }

    bool m_evictActive{false};
    VictimQueue m_queue;

  private:
    void Hold(ObjectId object, Holding holding, double now);

    std::vector<Holding> m_holdings;
    uint64_t m_held{0};
    ObjectId m_growing{std::numeric_limits<ObjectId>::max()};
    std::map<ObjectId, Holding> m_committed; ///< of the objects changed since the last Commit
};

} // namespace ns3::streaming

#endif // STREAMING_RANKED_CACHE_H
