// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_LOOKAHEAD_CACHE_H
#define STREAMING_LOOKAHEAD_CACHE_H

#include "ns3/nstime.h"
#include "ns3/streaming-cache-policy.h"

#include <memory>

namespace ns3::streaming
{

class RequestRates;
class SurvivalCurves;
class TitleDemand;

/// @addtogroup streaming-caches
/// @{

/**
 * Keeps the blocks that will be needed soonest, judging by where the running viewings are. A
 * block's worth is the hits that it should bring for each second that it is held.
 */
class LookaheadCache : public CachePolicy
{
  public:
    static TypeId GetTypeId();
    LookaheadCache();
    ~LookaheadCache() override;

    bool FollowsBytes() const override;
    uint64_t GetNextDecision(ObjectId object, uint64_t byte) const override;
    void OnProgress(const CacheViewing& viewing, ByteRange range, double now) override;
    void OnPause(const CacheViewing& viewing, double now) override;
    void OnPassing(ObjectId object, ByteRange range, Passage passage, double now) override;

  protected:
    void OnAttach() override;
    void OnRequest(const CacheViewing& viewing, double now) override;
    void OnEnd(const CacheViewing& viewing, double now) override;

  private:
    struct Viewer;
    struct Video;
    struct Block;
    struct Entry;

    /// Updates what changes slowly about an object.
    void Review(const MediaObject& media);
    double GetWorth(const Block& block, double now) const;
    /// @return a block's worth for viewers at a fixed rate
    double GetFixedWorth(const Block& block, double now) const;
    /// @return whether a viewing is a run of an adaptive player's chunks
    bool IsAdaptive(const CacheViewing& viewing) const;
    /// @return whether a second viewer would fetch `byte` before the nearest has passed it on
    bool IsWantedTwice(ObjectId object, uint64_t byte) const;
    void Consider(ObjectId object, uint32_t index, ByteRange bytes, double now);
    /// Queues a cached block anew if its worth has fallen.
    void Revalue(uint32_t slot, double now);
    void Enqueue(Block& block, double worth);
    void RevalueFrom(ObjectId object, uint64_t byte, double now);
    /// Revalues the blocks that end within `range`, which a viewer has just been sent.
    void RevaluePassed(ObjectId object, ByteRange range, double now);
    /// Revalues the blocks of all of a title's encodings from a media time on.
    void RevalueTitle(const Title& title, double position, double now);
    /// @return the place of an entry's block, or ABSENT if the entry is out of date
    uint32_t GetSlot(const Entry& entry) const;
    /**
     * Evicts blocks that are worth less than `worth` until `bytes` are free. Between the events
     * that revalue it, a block's worth mostly rises, so only the front of the queue needs checking.
     */
    bool MakeRoom(uint64_t bytes, double worth, double now);
    void Evict(uint32_t slot);

    Time m_blockLength;
    uint32_t m_fewestBlocks;
    double m_startupValue;
    double m_jitterValue;
    std::unique_ptr<RequestRates> m_rates;
    std::unique_ptr<SurvivalCurves> m_survival;
    std::unique_ptr<TitleDemand> m_titles; ///< null until an adaptive player comes
    std::vector<Video> m_videos;
    std::unordered_map<uint32_t, std::size_t> m_places; ///< of each viewing among its object's
    std::vector<Block> m_blocks;
    std::vector<Entry> m_queue; ///< a heap with the least worth in front
    uint64_t m_tickets{0};
    uint64_t m_reviews{0};
    double m_victimWorth{0}; ///< the recent mean
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_LOOKAHEAD_CACHE_H
