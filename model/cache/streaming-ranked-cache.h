// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RANKED_CACHE_H
#define STREAMING_RANKED_CACHE_H

#include "ns3/streaming-cache-policy.h"

#include <memory>

namespace ns3::streaming
{

class VictimQueue;

/// @addtogroup streaming-caches
/// @{

/**
 * The base of schemes that hold one run of each object and evict from its end, by rank. Room is
 * found in a dry run first, so nothing is evicted for an admission that then fails.
 */
class RankedCache : public CachePolicy
{
  public:
    /// How soon an object should be evicted: `max(floor, slope * (now - since))`, highest first.
    struct Rank
    {
        double floor{0};
        double slope{0};
        double since{0};  ///< also breaks ties: the earlier goes first
        uint32_t tier{0}; ///< all of a lower tier go before any of a higher

        double GetCost(double now) const
        {
            return std::max(floor, slope * (now - since));
        }
    };

    static TypeId GetTypeId();
    RankedCache();
    ~RankedCache() override;

  protected:
    /// What is held of an object.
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

    /// @return how soon an object with this holding should go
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

    /// Extends a run to `end`, or the object's end, if there can be room. Commit tells the store.
    bool Grow(ObjectId object, uint64_t end, const Claim& claim, double now);
    /// Shortens a run to `end`, if it is longer.
    void Truncate(ObjectId object, uint64_t end, double now);
    /// @param fetch whether new bytes are fetched at once, or only given room
    void Commit(bool fetch = true);
    /// Must follow any change to what GetRank reads.
    void Rerank(ObjectId object, double now);

    /// @return up to `most` possible victims, in order, whose cost is within `share` of the first's
    std::vector<ObjectId> ListNearTies(double share, std::size_t most, double now);

    /// Changes whether an object counts as cut. Rerank must follow if it holds anything.
    void SetCut(ObjectId object, bool cut)
    {
        m_holdings[object].cut = cut;
    }

    Holding GetHolding(ObjectId object) const
    {
        return m_holdings[object];
    }

    /// @return what is left of the budget
    uint64_t GetRoom() const
    {
        return GetBudget() - m_held;
    }

    bool m_evictActive{false}; ///< whether an object that is being watched can be a victim

  private:
    void Hold(ObjectId object, Holding holding, double now);

    std::unique_ptr<VictimQueue> m_queue;
    std::vector<Holding> m_holdings;
    uint64_t m_held{0};
    ObjectId m_growing{std::numeric_limits<ObjectId>::max()};
    std::map<ObjectId, Holding> m_committed; ///< of the objects changed since the last Commit
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_RANKED_CACHE_H
