// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SEGMENT_CACHE_H
#define STREAMING_SEGMENT_CACHE_H

#include "ns3/streaming-ranked-cache.h"

#include <list>

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/**
 * Fixed segments, worth 1 / (time since the last request * index). The first ones of each object
 * are always admitted, into a reserved share of the cache, and later ones are stored as they pass.
 * Only each object's end is recorded.
 */
class SegmentCache : public RankedCache
{
  public:
    static TypeId GetTypeId();

    bool FollowsBytes() const override
    {
        return !m_fetchOnAdmission || RankedCache::FollowsBytes();
    }

    void OnProgress(const CacheViewing& viewing, ByteRange range, double now) override;
    void OnWantedAgain(ObjectId object, ByteRange range, double now) override;
    uint64_t GetNextDecision(ObjectId object, uint64_t byte) const override;
    std::optional<ByteRange> GetSegment(ObjectId object, uint64_t byte) const override;

  protected:
    /// @return the number of the segment that holds `byte`
    virtual uint64_t GetIndex(uint64_t byte) const = 0;
    /// @return the first byte of a segment
    virtual uint64_t GetStart(uint64_t index) const = 0;

    void OnAttach() override;
    void OnRequest(const CacheViewing& viewing, double now) override;
    Rank GetRank(ObjectId object, Holding holding) const override;
    uint64_t Shrink(ObjectId object, Holding holding) const override;
    uint64_t GetBase(ObjectId object) const override;
    uint64_t GetBudget() const override;

    uint64_t GetBlockSize() const
    {
        return m_blockSize;
    }

  private:
    /// Times; negative for none.
    struct Requests
    {
        double last{-1};
        double previous{-1};
    };

    uint64_t GetHeadBytes(ObjectId object) const;
    void AdmitHead(ObjectId object);
    /// Adds the later segments up to the one around `byte`, as long as they are worth their room.
    void Extend(ObjectId object, uint64_t byte, double now);
    /// @return how many segments around `index` are handled as one
    uint64_t GetStride(uint64_t index) const;

    uint64_t m_blockSize;
    double m_reservedShare;
    uint32_t m_initialSegments;
    double m_tolerance;
    bool m_fetchOnAdmission;
    bool m_warned{false};
    std::vector<Requests> m_requests;
    std::list<ObjectId> m_heads; ///< least recently requested first
    std::unordered_map<ObjectId, std::list<ObjectId>::iterator> m_headOf;
    uint64_t m_headBytes{0};
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_SEGMENT_CACHE_H
