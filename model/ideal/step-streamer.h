// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_STEP_STREAMER_H
#define STREAMING_STEP_STREAMER_H

#include "../proxy/engine/streamer.h"

namespace ns3::streaming
{

/**
 * Both sides of the ideal network. Bytes arrive when they are asked for, so a stream can put off
 * sending, and then send in one step all that has fallen due.
 */
class StepStreamer : public Streamer, private Upstream
{
  public:
    /// @param step the longest, in seconds
    StepStreamer(ProxyEngine& engine, double step);

    void Flush(ObjectId object) override;

  private:
    void Open(const Purpose& purpose, ByteRange range) override;
    void Move(uint32_t fetch, const RangeSet& bytes, const Purpose& purpose) override;
    void Cancel(uint32_t fetch, const RangeSet& bytes) override;
    uint64_t GetPacedEnd(const Stream& stream) const override;
    Path GetPath(ObjectId object) const override;

    void Run(Stream& stream) override;
    void OnCacheChange(Stream& stream) override;
    RangeSet OnEvict(Stream& stream, const RangeSet& lost) override;
    void OnAudienceChange(Stream& stream) override;

    /// Sends all that has fallen due.
    void Advance(Stream& stream);
    /// Likewise for streams just ahead, which would otherwise still hold bytes that they have
    /// passed, or find bytes in the cache that only this one has put there.
    void AdvanceThoseAhead(const Stream& stream);
    /// @return the first byte that the stream could send without a fetch
    uint64_t FindNextAtHand(Stream& stream) const;
    /// @return when a step must end for a reader that may move into or out of a buffer's reach
    double GetDriftCheck(const Stream& stream) const;
    void Send(Stream& stream, const Slice& slice);
    /// Runs the prefetcher and sets the end of the next step.
    void Prepare(Stream& stream);

    const CachePolicy& m_cache;
    const DeliveryPlanner& m_planner;
    const double m_step;
    bool m_flushing{false};
};

} // namespace ns3::streaming

#endif // STREAMING_STEP_STREAMER_H
