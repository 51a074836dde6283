// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_LAZY_CACHE_H
#define STREAMING_LAZY_CACHE_H

#include "ns3/nstime.h"
#include "ns3/streaming-ranked-cache.h"

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/// Adaptive and lazy segmentation: an object is cut into segments only when it is first a victim.
class LazyCache : public RankedCache
{
  public:
    static TypeId GetTypeId();

    std::optional<ByteRange> GetSegment(ObjectId object, uint64_t byte) const override;
    std::map<std::string, double> GetStatistics() const override;

  protected:
    /// The paper's access log. Lengths are bytes.
    struct Log
    {
        uint64_t requests{0};
        double firstRequest{0};
        double lastRequest{0};
        double watched{0};   ///< by all ended viewings together
        uint64_t segment{0}; ///< 0 until it is segmented
    };

    void OnAttach() override;
    void OnRequest(const CacheViewing& viewing, double now) override;
    void OnEnd(const CacheViewing& viewing, double now) override;
    Rank GetRank(ObjectId object, Holding holding) const override;
    uint64_t Shrink(ObjectId object, Holding holding) const override;
    void OnFirstCut(ObjectId object) override;

    /// Asks to hold an object whole.
    virtual void OnFirstRequest(ObjectId object, double now);
    /// Considers more of an object that is segmented and not whole.
    virtual void Extend(ObjectId object, double now);
    /// Admits the next segment if viewers reach it and it is worth more than what it displaces.
    void ExtendByUtility(ObjectId object, uint32_t highestTier, double now);
    /// @return the segment size, or the one that the object would get now
    uint64_t GetSegmentSize(ObjectId object) const;
    /// @return the segments that a fully cached victim keeps, not cut at the object's end
    uint64_t GetKeptBytes(ObjectId object) const;
    /// @return the end of the segment after those held
    uint64_t GetNextEnd(ObjectId object) const;
    /// Drops the log of an object that holds nothing, so that its next request is a first one.
    void Forget(ObjectId object);

    const Log& GetLog(ObjectId object) const
    {
        return m_logs[object];
    }

  private:
    std::vector<Log> m_logs;
    double m_durationExponent;
    double m_frequencyExponent;
    double m_sizeExponent;
    uint32_t m_keptSegments;
    Time m_maxSegmentLength;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_LAZY_CACHE_H
