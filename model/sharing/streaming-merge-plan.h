// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MERGE_PLAN_H
#define STREAMING_MERGE_PLAN_H

#include "ns3/streaming-events.h"

#include <optional>

namespace ns3::streaming
{

/// @addtogroup streaming-sharing
/// @{

/// A running stream and its viewers, as a scheme that merges sees them. Positions are media time.
struct MergingStream
{
    StreamId id{0};
    uint32_t viewers{0};
    double position{0}; ///< up to which play has made bytes due, unless its packets are far behind
    double sent{0};     ///< further on than `position` if it has run ahead
    RangeSet lacking;   ///< what some viewer has yet to receive
    /// The seconds by which its slowest viewer gets ahead of play in a second, from 0 to 1.
    double gain{0};
    bool hasTwoChannels{false}; ///< whether all its viewers can hear a second stream
    double room{UNLIMITED};     ///< the seconds by which they can get further ahead
    double earliestEnd{0};      ///< to end before here would waste what has been fetched for it
};

/**
 * Which of an object's streams is to merge into which. The proxy carries that out within the
 * viewers' limits: a stream waits for those that merge into it, and then makes for its own target.
 */
class MergePlan
{
  public:
    /// @param streams the foremost first
    MergePlan(const MediaObject& object, std::vector<MergingStream> streams);

    /**
     * Streams are named by their places in GetStreams.
     * @return in how many seconds `stream` would have merged into `target`, after those that merge
     *         into it so far; UNLIMITED if its viewers cannot, or if it would save nothing
     */
    double GetMergeTime(std::size_t stream, std::size_t target) const;
    /// Plans a merge. Plan those into a stream before its own. @return whether it is possible
    bool Merge(std::size_t stream, std::size_t target);

    const MediaObject& GetObject() const
    {
        return m_object;
    }

    /// @return the streams, the foremost first
    const std::vector<MergingStream>& GetStreams() const
    {
        return m_streams;
    }

    std::optional<std::size_t> GetTarget(std::size_t stream) const
    {
        return m_groups.at(stream).target;
    }

  private:
    /// The viewers of a stream, with those who are to merge into it.
    struct Group
    {
        double gain;
        bool hasTwoChannels;
        double room;
        double complete{0}; ///< in how many seconds the last has come
        std::optional<std::size_t> target{};
    };

    const MediaObject& m_object;
    std::vector<MergingStream> m_streams;
    std::vector<Group> m_groups;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_MERGE_PLAN_H
