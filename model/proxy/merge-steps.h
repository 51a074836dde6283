// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MERGE_STEPS_H
#define STREAMING_MERGE_STEPS_H

#include "audience.h"

namespace ns3::streaming
{

/**
 * Takes a stream to its target.
 *
 * The viewers of a stream want all that they lack from it, until they *hear* the target: from then
 * on they want from the target whatever that has yet to send, and the stream ends where they began
 * to hear. Viewers who cannot receive two streams first *catch up*, on a faster course. For the
 * last seconds the stream is *fed* with copies of what the target sends, and fetches nothing.
 */
class MergeSteps
{
  public:
    static constexpr double TOP_SPEED = 2; ///< no viewer receives more than two streams' worth
    static constexpr double NEAR = 1e-3;   ///< seconds
    /// Seconds of media by which a stream is told early that it is fed, as it fetches ahead.
    static constexpr double FEEDING_NOTICE = 3;

    MergeSteps(ProxyState& state, Audience& audience)
        : m_state(state),
          m_audience(audience)
    {
    }

    /// Takes the next step. @return in how many seconds to look again; -UNLIMITED if it has merged
    double Steer(Stream& stream, const MergingStream& seen, Stream& target);
    /// @return whether a merge that is under way can go on as it is
    bool CanGoOn(const Stream& stream, const MergingStream& seen) const;
    /// Has the viewers want all from their own stream again, at the pace of play.
    void Halt(Stream& stream);
    /// A stream has sent its viewers all that they wanted of it.
    void OnServed(const Stream& stream);

  private:
    double CatchUp(Stream& stream, const MergingStream& seen, Stream& target);
    /// @param speed all that the viewers then receive, over the bit rate
    void Hear(Stream& stream, Stream& target, double speed);
    /// Gives the stream what the target has lately sent, from a position on, to save a fetch.
    void CopyRecent(Stream& stream, const Stream& target, double from);
    void ForgetCopies(Stream& stream);
    /// Puts the stream on a course from a position, unless it has that speed already; 0 is none.
    void SetCourse(Stream& stream, double speed, double from);
    void Trace(const Stream& stream, const Stream& target) const;

    ProxyState& m_state;
    Audience& m_audience;
};

} // namespace ns3::streaming

#endif // STREAMING_MERGE_STEPS_H
