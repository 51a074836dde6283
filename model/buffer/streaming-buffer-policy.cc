// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-buffer-policy.h"

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(BufferPolicy);

TypeId
BufferPolicy::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::streaming::BufferPolicy").SetParent<Object>().SetGroupName("Streaming");
    return tid;
}

void
BufferPolicy::Attach(BufferEnvironment environment)
{
    NS_ABORT_MSG_IF(m_environment.memory, "Each proxy needs a buffer policy of its own");
    m_environment = std::move(environment);
}

void
BufferPolicy::DoDispose()
{
    m_environment = {};
    Object::DoDispose();
}

void
BufferPolicy::NotifyEnd(const Reader& reader, bool early, double now)
{
    std::vector<BufferId> buffers;
    for (BufferId buffer : GetMemory().GetBuffers(reader.object))
    {
        if (GetMemory().Get(buffer).HasReader(reader.id))
        {
            GetMemory().RemoveReader(buffer, reader.id);
            buffers.push_back(buffer);
        }
    }
    OnEnd(reader, buffers, early, now);
}

std::pair<double, BufferId>
BufferPolicy::GetNextDeadline() const
{
    return m_deadlines.empty() ? std::pair<double, BufferId>{UNLIMITED, 0} : *m_deadlines.begin();
}

void
BufferPolicy::NotifyDeadline(double now)
{
    const BufferId buffer = GetNextDeadline().second;
    SetDeadline(buffer, UNLIMITED);
    OnDeadline(buffer, now);
}

void
BufferPolicy::SetDeadline(BufferId buffer, double time)
{
    if (const auto old = m_deadlineOf.extract(buffer))
    {
        m_deadlines.erase({old.mapped(), buffer});
    }
    if (time != UNLIMITED)
    {
        m_deadlineOf[buffer] = time;
        m_deadlines.emplace(time, buffer);
    }
}

void
BufferPolicy::Release(BufferId buffer)
{
    SetDeadline(buffer, UNLIMITED);
    GetMemory().Release(buffer);
}

std::optional<BufferId>
BufferPolicy::FindHolding(ObjectId object, uint64_t start) const
{
    const std::vector<BufferId>& ids = GetMemory().GetBuffers(object);
    const double position = GetMedia(object).TimeAt(start);
    for (auto id = ids.rbegin(); id != ids.rend(); ++id)
    {
        const MemoryBuffer& buffer = GetMemory().Get(*id);
        double foremost = buffer.readers.empty() ? position : -UNLIMITED;
        for (StreamId reader : buffer.readers)
        {
            foremost = std::max(foremost, GetPosition(reader).playing);
        }
        const bool reached =
            start <= buffer.window.end || (!buffer.readers.empty() && foremost >= position);
        if (buffer.window.begin <= start && reached && foremost - position <= buffer.length + 1e-5)
        {
            return *id;
        }
    }
    return std::nullopt;
}

std::optional<BufferId>
BufferPolicy::Find(ObjectId, uint64_t, double)
{
    return std::nullopt;
}

void
BufferPolicy::Join(DeliveryPlan&, std::optional<BufferId>)
{
}

void
BufferPolicy::OnDeadline(BufferId, double)
{
}

int64_t
BufferPolicy::AssignStreams(int64_t)
{
    return 0;
}

} // namespace ns3::streaming
