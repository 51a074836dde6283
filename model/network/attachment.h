// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_ATTACHMENT_H
#define STREAMING_ATTACHMENT_H

#include "../common/alarm.h"
#include "attached-link.h"

#include "ns3/node.h"

#include <deque>
#include <optional>
#include <vector>

namespace ns3::streaming
{

class Attachment;

/// Where a server takes clients of its own node, for as long as this object lives.
class AttachmentPoint
{
  public:
    AttachmentPoint(Ptr<Node> node, uint16_t port, PeerListener& server);
    AttachmentPoint(const AttachmentPoint&) = delete;
    ~AttachmentPoint();

    /// Tells the clients that the server is about to go.
    void Close();

  private:
    friend class Attachment;
    class Directory;

    Ptr<Directory> m_directory;
    const uint16_t m_port;
    PeerListener& m_server;
    std::vector<Attachment*> m_attachments;
};

/// A client's tie to a server, as if it were on its node: no packets and no delay.
class Attachment
{
  public:
    /// @param rate at which media reaches the client; no limit without one
    Attachment(Ptr<Node> node,
               uint16_t port,
               PeerListener& client,
               const std::optional<RateSchedule>& rate);
    Attachment(const Attachment&) = delete;
    ~Attachment();

    /// The server gets it in an event of its own. If there is no server then, the client is told.
    void Send(const Message& message);
    /// @return whether a server is there
    bool IsServed() const;

    /// @return whether this is the peer that the client is told of
    bool Has(const Peer& peer) const
    {
        return &peer == m_end.get();
    }

    /// Tells the server that the client has gone.
    void Close();

  private:
    friend class AttachmentPoint;

    /// The client, as the server sees it if there is no limit.
    struct ClientEnd : Peer
    {
        explicit ClientEnd(PeerListener& client)
            : client(client)
        {
        }

        void Send(const Message& message) override
        {
            client.OnMessage(*this, message);
        }

        bool IsAttached() const override
        {
            return true;
        }

        bool IsInstant() const override
        {
            return true;
        }

        PeerListener& client;
    };

    void Deliver();

    Ptr<Node> m_node;
    const uint16_t m_port;
    PeerListener& m_client;
    std::unique_ptr<Peer> m_end;
    AttachmentPoint* m_point{nullptr};
    std::deque<Message> m_queue;
    Alarm m_alarm{[this] { Deliver(); }};
    Alarm m_lossAlarm{[this] { m_client.OnClosed(*m_end); }};
};

} // namespace ns3::streaming

#endif // STREAMING_ATTACHMENT_H
