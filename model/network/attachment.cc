// SPDX-License-Identifier: GPL-2.0-only

#include "attachment.h"

#include <map>

namespace ns3::streaming
{

/// A node's attachment points, by port.
class AttachmentPoint::Directory : public Object
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::streaming::AttachmentDirectory")
                                .SetParent<Object>()
                                .SetGroupName("Streaming")
                                .HideFromDocumentation();
        return tid;
    }

    std::map<uint16_t, AttachmentPoint*> points;
};

AttachmentPoint::AttachmentPoint(Ptr<Node> node, uint16_t port, PeerListener& server)
    : m_port(port),
      m_server(server)
{
    if (!node->GetObject<Directory>())
    {
        node->AggregateObject(CreateObject<Directory>());
    }
    m_directory = node->GetObject<Directory>();
    m_directory->points.emplace(port, this);
}

AttachmentPoint::~AttachmentPoint()
{
    m_directory->points.erase(m_port);
    for (Attachment* attachment : m_attachments)
    {
        attachment->m_point = nullptr;
    }
}

void
AttachmentPoint::Close()
{
    for (Attachment* attachment : m_attachments)
    {
        attachment->m_lossAlarm.Set(GetNow());
    }
}

Attachment::Attachment(Ptr<Node> node,
                       uint16_t port,
                       PeerListener& client,
                       const std::optional<RateSchedule>& rate)
    : m_node(node),
      m_port(port),
      m_client(client)
{
    if (rate)
    {
        m_end = std::make_unique<AttachedLink>(*rate, client, [this](uint64_t sender) {
            if (m_point)
            {
                m_point->m_server.OnTurn(sender);
            }
        });
    }
    else
    {
        m_end = std::make_unique<ClientEnd>(client);
    }
}

Attachment::~Attachment()
{
    if (m_point)
    {
        std::vector<Attachment*>& all = m_point->m_attachments;
        all.erase(std::find(all.begin(), all.end(), this));
    }
}

void
Attachment::Send(const Message& message)
{
    m_queue.push_back(message);
    m_alarm.Set(GetNow());
}

void
Attachment::Close()
{
    if (m_point)
    {
        m_point->m_server.OnClosed(*m_end);
    }
}

bool
Attachment::IsServed() const
{
    const auto directory = m_node->GetObject<AttachmentPoint::Directory>();
    return directory && directory->points.count(m_port) > 0;
}

void
Attachment::Deliver()
{
    if (!m_point && IsServed())
    {
        m_point = m_node->GetObject<AttachmentPoint::Directory>()->points[m_port];
        m_point->m_attachments.push_back(this);
    }
    const std::deque<Message> messages = std::exchange(m_queue, {});
    if (!m_point)
    {
        m_client.OnClosed(*m_end);
        return;
    }
    for (const Message& message : messages)
    {
        m_point->m_server.OnMessage(*m_end, message);
    }
}

} // namespace ns3::streaming
