// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CHUNK_CACHE_H
#define STREAMING_CHUNK_CACHE_H

#include "ns3/nstime.h"
#include "ns3/streaming-cache-policy.h"
#include "ns3/streaming-chunk-queue.h"

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/**
 * Cuts objects into chunks of equal playing time, and caches each on its own. A viewing uses a
 * chunk when it is first sent a byte of it, and a chunk that is missing then is fetched whole. A
 * subclass is an eviction policy: it hears of each use, and names the victims.
 */
class ChunkCache : public CachePolicy
{
  public:
    static TypeId GetTypeId();
    ChunkCache();

    void OnSending(const CacheViewing& viewing, ByteRange range, double now) override;
    void OnProgress(const CacheViewing& viewing, ByteRange range, double now) override;
    void OnPassing(ObjectId object, ByteRange range, Passage passage, double now) override;
    void OnWantedAgain(ObjectId object, ByteRange range, double now) override;
    uint64_t GetNextDecision(ObjectId object, uint64_t byte) const override;
    std::optional<ByteRange> GetSegment(ObjectId object, uint64_t byte) const override;

    bool FetchesSegmentsWhole() const override;

  protected:
    /// A cached chunk is used.
    virtual void OnHit(const MediaChunk& chunk) = 0;
    /// A chunk that is not cached is used. From now on the policy counts it as held.
    virtual void OnMiss(const MediaChunk& chunk) = 0;
    /**
     * A chunk that is not cached was fetched ahead for one viewing, and another wants it too. That
     * is no use, but from now on the policy counts it as held. By default this calls OnMiss.
     */
    virtual void OnOffer(const MediaChunk& chunk);
    /**
     * Called after OnMiss or OnOffer, as often as it takes for what the policy holds to fit.
     * @return a chunk that the policy gives up. If that is the new one, it passes through.
     */
    virtual MediaChunk TakeVictim() = 0;

    void OnRequest(const CacheViewing& viewing, double now) override;
    void OnEnd(const CacheViewing& viewing, double now) override;

    /// @return the time of the use or offer that the policy is being told of
    double GetTime() const
    {
        return m_now;
    }

    /// @return the chunk that holds `byte`, which must lie within the object
    MediaChunk GetChunk(ObjectId object, uint64_t byte) const;

  private:
    void Use(const MediaChunk& chunk);
    /// Evicts until a chunk that the policy has just taken fits. @return whether it stays
    bool MakeRoom(const MediaChunk& chunk);

    Time m_length;
    std::unordered_map<uint32_t, RangeSet> m_used; ///< the chunks that each viewing has used
    /// By object, the chunks that were offered since a copy last came.
    std::unordered_map<ObjectId, RangeSet> m_offered;
    double m_now{0};
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_CHUNK_CACHE_H
