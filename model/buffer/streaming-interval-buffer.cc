// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-interval-buffer.h"

#include "ns3/log.h"

#include <map>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingIntervalBuffer");
NS_OBJECT_ENSURE_REGISTERED(IntervalBuffer);

TypeId
IntervalBuffer::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::IntervalBuffer")
                            .SetParent<BufferPolicy>()
                            .SetGroupName("Streaming")
                            .AddConstructor<IntervalBuffer>();
    return tid;
}

void
IntervalBuffer::OnStart(const Reader& reader, std::optional<BufferId>, double)
{
    m_readers[reader.object].push_back(reader.id);
    Pair(reader.object, reader.id);
    // After a seek, it may be ahead of a reader that has no leader.
    const double position = GetPosition(reader.id).playing;
    std::pair<double, StreamId> behind{-UNLIMITED, 0};
    for (StreamId other : m_readers[reader.object])
    {
        const double playing = GetPosition(other).playing;
        behind = playing < position ? std::max(behind, {playing, other}) : behind;
    }
    if (behind.second != 0 && !HasLeader(reader.object, behind.second))
    {
        Pair(reader.object, behind.second);
    }
}

bool
IntervalBuffer::HasLeader(ObjectId object, StreamId follower) const
{
    const std::vector<BufferId>& buffers = GetMemory().GetBuffers(object);
    return std::any_of(buffers.begin(), buffers.end(), [&](BufferId buffer) {
        return m_followers.at(buffer) == follower && GetMemory().Get(buffer).readers.size() > 1;
    });
}

void
IntervalBuffer::Pair(ObjectId object, StreamId follower)
{
    const double position = GetPosition(follower).playing;
    double interval = UNLIMITED;
    StreamId leader = 0;
    for (StreamId other : m_readers[object])
    {
        const double distance = GetPosition(other).playing - position;
        if ((distance > 0 || (distance == 0 && other < follower)) && distance <= interval)
        {
            interval = distance;
            leader = other;
        }
    }
    if (leader == 0)
    {
        return;
    }
    const double lead = std::max(GetPosition(leader).lead, GetPosition(follower).lead);
    if (!MakeRoom(GetMemory().GetSize(object, interval, lead)))
    {
        NS_LOG_INFO("The interval of " << interval << " s before stream " << follower
                                       << " is too long for the memory");
        return;
    }
    // What the leader has been sent ahead of play is still at the proxy.
    const uint64_t from = GetMedia(object).ByteAt(GetPosition(leader).playing);
    const BufferId buffer = GetMemory().Allocate(object, from, interval, false, lead).value();
    NS_LOG_INFO("Buffer " << buffer << " bridges the " << interval << " s from stream " << leader
                          << " to " << follower);
    GetMemory().AddReader(buffer, leader);
    GetMemory().AddReader(buffer, follower);
    m_bySize.emplace(GetMemory().Get(buffer).size, buffer);
    m_followers[buffer] = follower;
}

bool
IntervalBuffer::MakeRoom(uint64_t size)
{
    uint64_t room = GetMemory().GetFree();
    for (auto other = m_bySize.rbegin();
         room < size && other != m_bySize.rend() && other->first > size;
         ++other)
    {
        room += other->first;
    }
    while (room >= size && GetMemory().GetFree() < size)
    {
        NS_LOG_INFO("Buffer " << m_bySize.rbegin()->second << " gives way to a smaller one");
        Drop(m_bySize.rbegin()->second);
    }
    return room >= size;
}

void
IntervalBuffer::Drop(BufferId buffer)
{
    m_bySize.erase({GetMemory().Get(buffer).size, buffer});
    m_followers.erase(buffer);
    Release(buffer);
}

void
IntervalBuffer::OnEnd(const Reader& reader,
                      const std::vector<BufferId>& buffers,
                      bool early,
                      double now)
{
    std::vector<StreamId>& readers = m_readers[reader.object];
    readers.erase(std::remove(readers.begin(), readers.end(), reader.id), readers.end());
    std::vector<StreamId> orphans;
    for (BufferId buffer : buffers)
    {
        const StreamId follower = m_followers.at(buffer);
        if (follower == reader.id)
        {
            Drop(buffer);
            continue;
        }
        // The follower plays out what the buffer holds.
        const MemoryBuffer& held = GetMemory().Get(buffer);
        SetDeadline(buffer,
                    now + std::max(0.0,
                                   GetMedia(reader.object).TimeAt(held.window.end) -
                                       GetPosition(follower).playing));
        if (early)
        {
            orphans.push_back(follower);
        }
    }
    for (StreamId orphan : orphans)
    {
        Pair(reader.object, orphan);
    }
}

void
IntervalBuffer::OnDeadline(BufferId buffer, double)
{
    Drop(buffer);
}

} // namespace ns3::streaming
