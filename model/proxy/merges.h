// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MERGES_H
#define STREAMING_MERGES_H

#include "merge-steps.h"

#include <map>

namespace ns3::streaming
{

/// Asks the sharing scheme which streams merge, whenever they change, and has the steps taken.
class Merges
{
  public:
    Merges(ProxyState& state, Audience& audience)
        : m_state(state),
          m_steps(state, audience)
    {
    }

    /// Plans the object's merges anew if it has changed, and takes the steps that are due.
    void Review(ObjectId object);
    /// Stops the merges that a transfer takes part in, until the next review.
    void Interrupt(const Transfer& transfer);
    /// @return whether the transfer hears the target of one of its streams
    static bool HearsTarget(const Transfer& transfer);

    void OnServed(const Stream& stream)
    {
        m_steps.OnServed(stream);
    }

  private:
    /// @return in how many seconds to look again; -UNLIMITED if a stream has merged
    double PlanAndSteer(ObjectId object);
    /// @return the stream as the scheme sees it, with no viewers if it has only guests
    MergingStream Describe(const Stream& stream) const;
    void Aim(Stream& stream, const Stream* target);

    ProxyState& m_state;
    MergeSteps m_steps;
    std::map<ObjectId, Alarm> m_alarms;
};

} // namespace ns3::streaming

#endif // STREAMING_MERGES_H
