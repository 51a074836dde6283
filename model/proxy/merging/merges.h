// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MERGES_H
#define STREAMING_MERGES_H

#include "merge.h"

namespace ns3::streaming
{

/// Asks the sharing scheme which streams merge, whenever they change, and has the steps taken.
class Merges : Uses<Agenda,
                    StreamTable,
                    Audience,
                    const Catalog,
                    SharingPolicy,
                    Downstream* const,
                    const ProxyTraces>
{
  public:
    using Uses::Uses;

    /// Plans the object's merges anew if it has changed, and takes the steps that are due.
    void Review(ObjectId object);
    /// Stops the merges that a transfer takes part in, until the next review.
    void Interrupt(const Transfer& transfer);
    /// @return whether the transfer hears the target of one of its streams
    static bool HearsTarget(const Transfer& transfer);
    /// Passes what a stream has sent on to those that it feeds, and sees to its own merge.
    void OnSent(const Stream& stream, ByteRange range);
    /// A stream has sent its viewers all that they wanted of it.
    static void OnServed(const Stream& stream);

  private:
    /// @return in how many seconds to look again; -UNLIMITED if a stream has merged
    double PlanAndSteer(ObjectId object);
    /// @return the stream as the scheme sees it, with no viewers if it has only guests
    MergingStream Describe(const Stream& stream) const;
    /// @param target 0 for none
    /// @param halts whether to break off what is under way even if the target stays
    void Aim(Stream& stream, StreamId target, bool halts);

    /// Each object's count of changes at its last review.
    std::vector<uint64_t> m_reviewed = std::vector<uint64_t>(streams.CountObjects());
    std::map<ObjectId, std::multimap<StreamId, StreamId>> m_fed; ///< by their targets
    std::map<ObjectId, Alarm> m_alarms;
};

} // namespace ns3::streaming

#endif // STREAMING_MERGES_H
