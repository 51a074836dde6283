// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MERGE_H
#define STREAMING_MERGE_H

#include "../delivery/audience.h"

#include "ns3/streaming-merge-plan.h"

namespace ns3::streaming
{

using MergeParts = Uses<Agenda, StreamTable, Audience, Downstream* const, const ProxyTraces>;

/**
 * Takes one stream to its target.
 *
 * The viewers of a stream want all that they lack from it, until they *hear* the target: from then
 * on they want from the target whatever that has yet to send, and the stream ends where they began
 * to hear. Viewers who cannot receive two streams first *catch up*, on a faster course. For the
 * last seconds the stream is *fed* with copies of what the target sends, and fetches nothing.
 */
class Merge : public Steering, MergeParts
{
  public:
    static constexpr double TOP_SPEED = 2; ///< no viewer receives more than two streams' worth
    static constexpr double NEAR = 1e-3;   ///< seconds
    /// Seconds of media by which a stream is told early that it is fed, as it fetches ahead.
    static constexpr double FEEDING_NOTICE = 3;

    Merge(const MergeParts& parts, Stream& stream, StreamId target)
        : MergeParts(parts),
          target(target),
          m_stream(stream)
    {
    }

    /// @return a stream's merge, or null
    static Merge* Of(const Stream& stream);
    /// @return whether a listener hears the stream as the target of its own
    static bool IsGuest(const Listener& listener, const Stream& stream);

    bool HearsTarget() const override;
    bool IsFedBy(StreamId other) const override;
    RangeSet GetRelayed() const override;
    double GetHorizon(double now) const override;
    /// @return whether it can go on as it is
    bool CanGoOn(const MergingStream& seen) const;
    /// @return whether the packet that has just gone calls for a step, which no alarm could foresee
    bool NeedsStep() const;

    /// Takes the next step. @return in how many seconds to look again; -UNLIMITED if it has merged
    /// @param feed is called if the target is to pass on what it sends
    double Steer(const MergingStream& seen, const std::function<void()>& feed);
    /// The target has sent `range`.
    void Feed(ByteRange range);
    /// Has the viewers want all from their own stream again, at the pace of play.
    void Halt();
    /// The viewers have all that they wanted of their own stream.
    void Finish() const;

    const StreamId target;

  private:
    bool IsFed() const;
    double CatchUp(const MergingStream& seen, Stream& ahead);
    /// @param speed all that the viewers then receive, over the bit rate
    void Hear(Stream& ahead, double speed);
    /// Gives the stream what the target has lately sent, from a position on, to save a fetch.
    void CopyRecent(const Stream& ahead, double from);
    void ForgetCopies();
    /// Puts the stream on a course from a position, unless it has that speed already; 0 is none.
    void SetCourse(double speed, double from);
    /// @return the longest that media waits for a listener's rate, in seconds
    double GetBacklog() const;
    /// @return whether the stream is so late, or its listeners so overloaded, that they may stall
    bool IsOffCourse() const;

    Stream& m_stream;
    double m_hearingSpeed{0};       ///< what its viewers receive once they hear the target too
    uint64_t m_fedFrom{NO_BYTE};    ///< from this byte on, the target passes on what it sends
    uint64_t m_copiedFrom{NO_BYTE}; ///< from this byte on, it may hold copies of the target's
};

} // namespace ns3::streaming

#endif // STREAMING_MERGE_H
