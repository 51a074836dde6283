// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-cache-policy.h"

#include <cmath>

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(CachePolicy);

TypeId
CachePolicy::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::streaming::CachePolicy").SetParent<Object>().SetGroupName("Streaming");
    return tid;
}

void
CachePolicy::Attach(CacheEnvironment environment)
{
    NS_ABORT_MSG_IF(m_environment.store, "Each proxy needs a cache policy of its own");
    m_environment = std::move(environment);
    m_viewers.assign(GetCatalog().GetN(), 0);
    OnAttach();
}

void
CachePolicy::DoDispose()
{
    m_environment = {};
    Object::DoDispose();
}

void
CachePolicy::NotifyRequest(const CacheViewing& viewing, double now)
{
    ++m_viewers.at(viewing.object);
    OnRequest(viewing, now);
}

void
CachePolicy::NotifyEnd(const CacheViewing& viewing, double now)
{
    NS_ASSERT(IsWatched(viewing.object));
    --m_viewers[viewing.object];
    OnEnd(viewing, now);
}

void
CachePolicy::OnEnd(const CacheViewing&, double)
{
}

void
CachePolicy::OnProgress(const CacheViewing&, ByteRange, double)
{
}

void
CachePolicy::OnSending(const CacheViewing&, ByteRange, double)
{
}

void
CachePolicy::OnPause(const CacheViewing&, double)
{
}

void
CachePolicy::OnPassing(ObjectId, ByteRange, Passage, double)
{
}

void
CachePolicy::OnWantedAgain(ObjectId object, ByteRange range, double now)
{
    OnPassing(object, range, Passage::LEAVING, now);
}

uint64_t
CachePolicy::GetNextDecision(ObjectId object, uint64_t byte) const
{
    if (!m_followsBytes)
    {
        return NO_BYTE;
    }
    const MediaObject& media = GetMedia(object);
    const std::optional<ByteRange> segment = GetSegment(object, byte);
    return std::max(byte + 1,
                    segment ? segment->end : media.ByteAt(std::floor(media.TimeAt(byte + 1)) + 1));
}

std::optional<ByteRange>
CachePolicy::GetSegment(ObjectId, uint64_t) const
{
    return std::nullopt;
}

std::map<std::string, double>
CachePolicy::GetStatistics() const
{
    return {};
}

int64_t
CachePolicy::AssignStreams(int64_t)
{
    return 0;
}

} // namespace ns3::streaming
