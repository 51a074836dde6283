// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MERGES_H
#define STREAMING_MERGES_H

#include "audience.h"

#include <map>

namespace ns3::streaming
{

/**
 * Asks the sharing scheme which streams merge, and carries that out.
 *
 * The viewers of a stream want all that they lack from it, until they *hear* its target: from then
 * on they want from the target whatever that has yet to send, and the stream ends where they began
 * to hear. Viewers who cannot receive two streams first *catch up*, on a faster course.
 */
class Merges
{
  public:
    Merges(ProxyState& state, Audience& audience)
        : m_state(state),
          m_audience(audience)
    {
    }

    /// Plans the object's merges anew if it has changed, and takes the steps that are due.
    void Review(ObjectId object);
    /// Stops the merges that a transfer takes part in, until the next review.
    void Interrupt(const Transfer& transfer);
    /// A stream has sent its viewers all that they wanted of it.
    void OnServed(const Stream& stream);
    /// @return whether the transfer hears the target of one of its streams
    static bool HearsTarget(const Transfer& transfer);

  private:
    /// @return when to look again; -UNLIMITED if a stream has merged, which changes the others
    double PlanAndSteer(ObjectId object);
    /// @return the stream as the scheme sees it, with no viewers if it has only others'
    MergingStream Describe(const Stream& stream) const;
    /// @return whether a merge that is under way can go on as it is
    bool CanGoOn(const Stream& stream, const MergingStream& seen) const;
    void Aim(Stream& stream, const Stream* target);
    /// Takes the next step towards the target. @return in how many seconds to look again
    double Steer(Stream& stream, const MergingStream& seen, Stream& target);
    double CatchUp(Stream& stream, const MergingStream& seen, Stream& target);
    /// @param speed all that the viewers then receive, over the bit rate
    void Hear(Stream& stream, Stream& target, double speed);
    /// Gives the stream what the target has lately sent, from a position on, to save a fetch.
    void CopyRecent(Stream& stream, const Stream& target, double from);
    void ForgetCopies(Stream& stream);
    /// Has the viewers want all from their own stream again, at the pace of play.
    void Halt(Stream& stream);
    /// Puts the stream on a course from a position, unless it has that speed already; 0 is none.
    void SetCourse(Stream& stream, double speed, double from);
    void Trace(const Stream& stream, const Stream& target) const;

    ProxyState& m_state;
    Audience& m_audience;
    std::map<ObjectId, Alarm> m_alarms;
};

} // namespace ns3::streaming

#endif // STREAMING_MERGES_H
