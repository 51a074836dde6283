// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-running-buffer.h"

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/string.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingRunningBuffer");
NS_OBJECT_ENSURE_REGISTERED(RunningBuffer);

TypeId
RunningBuffer::GetTypeId()
{
    using Self = RunningBuffer;
    static TypeId tid = TypeId("ns3::streaming::RunningBuffer")
                            .SetParent<BufferPolicy>()
                            .SetGroupName("Streaming")
                            .AddConstructor<Self>()
                            .AddAttribute("Scale",
                                          "A new buffer's length as a share of the object's.",
                                          DoubleValue(0.25),
                                          MakeDoubleAccessor(&Self::m_scale),
                                          MakeDoubleChecker<double>(0, 1))
                            .AddAttribute("LowBound",
                                          "The shortest new buffer.",
                                          StringValue("1min"),
                                          MakeTimeAccessor(&Self::m_lowBound),
                                          MakeTimeChecker(Seconds(0)))
                            .AddAttribute("HighBound",
                                          "The longest new buffer; it overrides LowBound.",
                                          StringValue("10min"),
                                          MakeTimeAccessor(&Self::m_highBound),
                                          MakeTimeChecker(Seconds(0)));
    return tid;
}

double
RunningBuffer::GetInitialLength(ObjectId object) const
{
    const double duration = GetMedia(object).duration;
    return std::min({std::max(m_scale * duration, m_lowBound.GetSeconds()),
                     m_highBound.GetSeconds(),
                     duration});
}

std::optional<BufferId>
RunningBuffer::Find(ObjectId object, uint64_t start, double)
{
    return FindHolding(object, start);
}

void
RunningBuffer::OnStart(const Reader& reader, std::optional<BufferId> found, double now)
{
    if (!found)
    {
        const double length = GetInitialLength(reader.object);
        found = GetMemory().Allocate(reader.object, reader.start, length);
        NS_LOG_INFO("No buffer holds the start of stream " << reader.id << "; a new one of "
                                                           << length << " s "
                                                           << (found ? "fits" : "does not fit"));
        if (!found)
        {
            return;
        }
        m_young.insert(*found);
        SetDeadline(*found, now + length);
    }
    NS_LOG_INFO("Stream " << reader.id << " reads buffer " << *found);
    GetMemory().AddReader(*found, reader.id);
}

void
RunningBuffer::OnEnd(const Reader&, const std::vector<BufferId>& buffers, bool, double)
{
    for (BufferId buffer : buffers)
    {
        ReleaseIfIdle(buffer);
    }
}

void
RunningBuffer::OnDeadline(BufferId buffer, double)
{
    m_young.erase(buffer);
    ReleaseIfIdle(buffer);
}

void
RunningBuffer::ReleaseIfIdle(BufferId buffer)
{
    if (m_young.count(buffer) == 0 && GetMemory().Get(buffer).readers.empty())
    {
        NS_LOG_INFO("Buffer " << buffer << " has no reader and takes no more, so it goes");
        Release(buffer);
    }
}

} // namespace ns3::streaming
