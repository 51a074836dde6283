// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-srb-buffer.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/string.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingSrbBuffer");
NS_OBJECT_ENSURE_REGISTERED(SrbBuffer);

TypeId
SrbBuffer::GetTypeId()
{
    using Self = SrbBuffer;
    static TypeId tid =
        TypeId("ns3::streaming::SrbBuffer")
            .SetParent<RunningBuffer>()
            .SetGroupName("Streaming")
            .AddConstructor<Self>()
            .AddAttribute("PopularityWindow",
                          "The past over which replacement counts an object's requests.",
                          StringValue("1h"),
                          MakeTimeAccessor(&Self::m_popularityWindow),
                          MakeTimeChecker(Seconds(0)))
            .AddAttribute(
                "ShrinkAtTail",
                "Whether a buffer that is not the latest shrinks when its last reader leaves.",
                BooleanValue(false),
                MakeBooleanAccessor(&Self::m_shrinkAtTail),
                MakeBooleanChecker())
            .AddAttribute("FillFromPatches",
                          "Whether buffers also keep what shared streams send, as in PSRB.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Self::m_fillFromPatches),
                          MakeBooleanChecker());
    return tid;
}

void
SrbBuffer::Join(DeliveryPlan& plan, std::optional<BufferId> found)
{
    // Each earlier buffer serves from its tail up to the tail of the next one ahead.
    std::vector<std::pair<const RunningStream*, BufferId>> tails;
    for (const RunningStream& stream : plan.GetRequest().streams)
    {
        for (BufferId id : GetMemory().GetBuffers(plan.GetObject().id))
        {
            const auto& readers = GetMemory().Get(id).readers;
            if (id != found && stream.gap > 0 && m_lives.at(id).frozen && !readers.empty() &&
                readers.back() == stream.id)
            {
                tails.emplace_back(&stream, id);
            }
        }
    }
    // Once the sharing scheme has chosen, lengthening a stream could only add fetches.
    const bool onlyHeld = !plan.GetShares().empty();
    for (std::size_t i = 0; i < tails.size(); ++i)
    {
        const auto& [stream, id] = tails[i];
        RangeSet offered{{stream->next, i + 1 < tails.size() ? tails[i + 1].first->next : NO_BYTE}};
        if (onlyHeld)
        {
            offered = offered.Intersect(GetMemory().Get(id).content);
        }
        offered.Remove(plan.GetRequest().local);
        NS_LOG_INFO("The request also listens to stream " << stream->id << ", the tail of buffer "
                                                          << id << ", for " << offered);
        plan.Take(*stream, offered);
    }
}

void
SrbBuffer::OnStart(const Reader& reader, std::optional<BufferId> found, double now)
{
    m_requests[reader.object].push_back(now);
    CountRequests(reader.object, now);
    if (!found)
    {
        found = Allocate(reader, now);
    }
    if (!found)
    {
        return;
    }
    Life& life = m_lives.at(*found);
    NS_LOG_INFO("Stream " << reader.id << " reads buffer " << *found);
    life.lastArrival = now;
    ++life.arrivals;
    life.origins[reader.id] = now - GetMedia(reader.object).TimeAt(reader.start);
    GetMemory().AddReader(*found, reader.id);
}

std::size_t
SrbBuffer::CountRequests(ObjectId object, double now)
{
    std::deque<double>& times = m_requests[object];
    while (!times.empty() && times.front() < now - m_popularityWindow.GetSeconds())
    {
        times.pop_front();
    }
    return times.size();
}

std::optional<BufferId>
SrbBuffer::Allocate(const Reader& reader, double now)
{
    const double length = GetInitialLength(reader.object);
    const uint64_t size = GetMemory().GetSize(reader.object, length);
    uint64_t room = GetMemory().GetFree();
    if (room < size)
    {
        const std::size_t popularity = CountRequests(reader.object, now);
        std::vector<std::pair<std::size_t, BufferId>> victims;
        for (auto life = m_lives.rbegin(); life != m_lives.rend(); ++life)
        {
            if (const std::size_t count = CountRequests(life->second.object, now);
                count < popularity)
            {
                victims.emplace_back(count, life->first);
                room += GetMemory().Get(life->first).size;
            }
        }
        if (room < size)
        {
            NS_LOG_INFO("Less popular objects hold too little memory for a buffer of object "
                        << reader.object);
            return std::nullopt;
        }
        std::stable_sort(victims.begin(), victims.end(), [](const auto& a, const auto& b) {
            return a.first < b.first;
        });
        for (auto victim = victims.begin(); GetMemory().GetFree() < size; ++victim)
        {
            NS_LOG_INFO("Buffer " << victim->second << " gives way, with " << victim->first
                                  << " requests against " << popularity);
            Reclaim(victim->second);
        }
    }
    const BufferId id =
        GetMemory().Allocate(reader.object, reader.start, length, m_fillFromPatches).value();
    m_lives.emplace(id, Life{reader.object, now});
    SetDeadline(id, now + length);
    return id;
}

void
SrbBuffer::Reclaim(BufferId id)
{
    m_lives.erase(id);
    Release(id);
}

void
SrbBuffer::Fit(BufferId id, double now)
{
    const MemoryBuffer& buffer = GetMemory().Get(id);
    double hindmost = UNLIMITED;
    double foremost = -UNLIMITED;
    double firstOrigin = UNLIMITED;
    double lastOrigin = -UNLIMITED;
    uint64_t furthestSent = 0;
    for (const auto& [reader, origin] : m_lives.at(id).origins)
    {
        const ReaderPosition position = GetPosition(reader);
        hindmost = std::min(hindmost, position.playing);
        foremost = std::max(foremost, position.playing);
        furthestSent = std::max(furthestSent, position.next);
        firstOrigin = std::min(firstOrigin, origin);
        lastOrigin = std::max(lastOrigin, origin);
    }
    // A reader that left may have filled the buffer beyond the foremost that remains.
    const double beyond = GetMedia(buffer.object).GetLength({furthestSent, buffer.window.end});
    const double needed = std::max(lastOrigin - firstOrigin, foremost - hindmost) + beyond;
    if (needed < buffer.length - 1e-5)
    {
        NS_LOG_INFO("Buffer " << id << " shrinks to the " << needed << " s between its readers");
        GetMemory().Resize(id, needed);
    }
    // The buffer idles until that reader has caught up, and then shrinks by as much.
    if (beyond > 0.1)
    {
        SetDeadline(id, now + beyond);
    }
}

void
SrbBuffer::Review(BufferId id, Life& life, double now)
{
    const double duration = GetMedia(life.object).duration;
    if (life.arrivals > 1)
    {
        const double meanInterval = (life.lastArrival - life.firstArrival) / (life.arrivals - 1);
        const double grown = GetMemory().GetLongest(
            id,
            std::min(life.lastArrival + meanInterval - life.firstArrival, duration));
        if (life.firstArrival + grown > now + 1e-5 && GetMemory().Resize(id, grown))
        {
            NS_LOG_INFO("Buffer " << id << " grows to " << grown << " s, for a request every "
                                  << meanInterval << " s");
            SetDeadline(id, life.firstArrival + grown);
            return;
        }
    }
    NS_LOG_INFO("Buffer " << id << " grows no more, after " << life.arrivals << " requests");
    life.frozen = true;
    if (life.arrivals == 1 || life.origins.empty())
    {
        Reclaim(id);
    }
    else if (GetMemory().Get(id).length < duration)
    {
        Fit(id, now);
    }
}

void
SrbBuffer::OnDeadline(BufferId id, double now)
{
    Life& life = m_lives.at(id);
    if (life.frozen)
    {
        Fit(id, now);
    }
    else
    {
        Review(id, life, now);
    }
}

void
SrbBuffer::OnEnd(const Reader& reader, const std::vector<BufferId>& buffers, bool early, double now)
{
    for (BufferId id : buffers)
    {
        Life& life = m_lives.at(id);
        const bool wasHead = life.origins.begin()->first == reader.id;
        const bool wasTail = life.origins.rbegin()->first == reader.id;
        life.origins.erase(reader.id);
        const bool isLatest = GetMemory().GetBuffers(reader.object).back() == id;
        // Under construction the buffer waits for its review, even with no reader.
        if (!life.frozen)
        {
            continue;
        }
        if (life.origins.empty())
        {
            Reclaim(id);
        }
        else if (early && (wasHead || (wasTail && (isLatest || m_shrinkAtTail))))
        {
            Fit(id, now);
        }
    }
}

} // namespace ns3::streaming
