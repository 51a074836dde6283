// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-merge-plan.h"

namespace ns3::streaming
{

namespace
{

constexpr double SAME_TIME = 1e-5;

} // namespace

MergePlan::MergePlan(const MediaObject& object, std::vector<MergingStream> streams)
    : m_object(object),
      m_streams(std::move(streams))
{
    for (const MergingStream& stream : m_streams)
    {
        m_groups.push_back({stream.gain, stream.hasTwoChannels, stream.room});
    }
}

double
MergePlan::GetMergeTime(std::size_t stream, std::size_t target) const
{
    const MergingStream& rear = m_streams.at(stream);
    const MergingStream& front = m_streams.at(target);
    const Group& group = m_groups[stream];
    const double gap = front.position - rear.position;
    if (stream <= target || rear.lacking.IsEmpty())
    {
        return UNLIMITED;
    }
    if (gap <= SAME_TIME)
    {
        return group.complete;
    }
    if (group.gain <= 0 || gap > group.room + SAME_TIME)
    {
        return UNLIMITED;
    }
    // Those who have yet to come hold nothing beyond the stream.
    const double from = std::max(rear.position + group.complete, rear.sent);
    const auto getLacking = [&](double upTo) {
        const RangeSet bytes =
            group.complete > 0 ? RangeSet{{m_object.ByteAt(from), m_object.size}} : rear.lacking;
        return bytes.Intersect(ByteRange{0, m_object.ByteAt(upTo)});
    };
    double time = group.complete;
    if (group.hasTwoChannels && group.gain >= 1)
    {
        // The stream keeps its pace, and ends where they began to hear the target.
        const RangeSet own = getLacking(
            group.complete > 0 ? std::max(front.sent, front.position + time) : front.sent);
        time =
            own.IsEmpty() ? time : std::max(time, m_object.TimeAt(own.Back().end) - rear.position);
    }
    else
    {
        // A target that has run ahead stands still until play has caught up with it.
        time += std::max(m_object.GetTotalLength(getLacking(front.position + time)) / group.gain,
                         m_object.GetTotalLength(getLacking(front.sent)) / (1 + group.gain));
    }
    const double last = (group.hasTwoChannels ? rear.position : front.position) + time;
    const bool saves =
        last >= rear.earliestEnd && last + SAME_TIME < m_object.TimeAt(rear.lacking.Back().end);
    return saves ? time : UNLIMITED;
}

bool
MergePlan::Merge(std::size_t stream, std::size_t target)
{
    const double time = GetMergeTime(stream, target);
    Group& rear = m_groups[stream];
    Group& front = m_groups[target];
    if (time == UNLIMITED || rear.target)
    {
        return false;
    }
    rear.target = target;
    front.gain = std::min(front.gain, rear.gain);
    front.hasTwoChannels = front.hasTwoChannels && rear.hasTwoChannels;
    front.room =
        std::min(front.room, rear.room - (m_streams[target].position - m_streams[stream].position));
    front.complete = std::max(front.complete, time);
    return true;
}

} // namespace ns3::streaming
