// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SERVER_POOL_H
#define STREAMING_SERVER_POOL_H

#include "connection.h"
#include "endpoint.h"
#include "servers.h"

namespace ns3::streaming
{

/**
 * Connects to servers over sockets, and finds out which of them are alive.
 *
 * A server that is silent while bytes are overdue is *called*, and so are its backups. It is given
 * up only if it leaves all calls unanswered while a backup answers. So neither a slow server nor a
 * fault of the caller's own link is taken for a failure.
 */
class ServerPool : public Servers, private PeerListener
{
  public:
    struct Options
    {
        ConnectionOptions connection;
        Transport transport;
        uint32_t connections; ///< the most to each server
        double patience;      ///< the least seconds of silence after which a server is given up
    };

    ServerPool(Ptr<Node> node, User& user, PacketTraces traces, const Options& options);

    uint32_t Add(const InetSocketAddress& address) override;
    void AddBackup(uint32_t server, uint32_t backup) override;
    bool Check(uint32_t server) override;
    Peer& Connect(uint32_t server) override;
    Peer& Acquire(uint32_t server) override;
    /// Likewise for a new connection that nobody else is given, and that Release closes.
    Peer& AcquireOwn(uint32_t server);
    void Release(Peer& connection) override;
    uint32_t GetServer(const Peer& connection) const override;
    Ipv4Address GetAddress(const Peer& connection) const override;

    void Unbind()
    {
        m_endpoint.Unbind();
    }

  private:
    struct Link
    {
        Connection* connection{nullptr}; ///< null until it is needed
        uint32_t uses{0};
        bool isOwn{false};
    };

    struct Server
    {
        Server(const InetSocketAddress& address, std::function<void()> watch)
            : address(address),
              alarm(std::move(watch))
        {
        }

        InetSocketAddress address;
        Alarm alarm;
        std::vector<Link> links;            ///< the shared ones first
        std::vector<Ipv4Address> addresses; ///< that a connection which has closed knew
        std::vector<uint32_t> backups;
        uint32_t uses{0};
        bool isUp{true};
        uint32_t resets{0}; ///< since its latest message
        double roundTrip{0};
        double usedSince{0};
        double answered{-UNLIMITED};
        double suspectedSince{UNLIMITED};
        double relievableSince{UNLIMITED}; ///< since when a backup has answered in its place
    };

    void OnMessage(Peer& peer, const Message& message) override;
    void OnClosed(Peer& peer) override;
    void OnAnswer(const Message& answer) override;

    void Open(uint32_t server, Link& link);
    Peer& Use(Peer& connection);
    /// @return the end of its server's links if the connection is closing
    std::vector<Link>::iterator FindLink(const Peer& peer);
    /// @return the silence after which the server is suspected
    double GetQuiet(const Server& server) const;
    void Watch(uint32_t number);
    /// Calls a suspected server and its backups. @return whether to give it up
    bool Test(uint32_t number);
    void GiveUp(Server& server);
    void Call(uint32_t number);
    /// Calls the servers that were given up.
    void Recall();

    User& m_user;
    const Options m_options;
    Endpoint m_endpoint;
    std::deque<Server> m_servers;
    std::unordered_map<const Peer*, uint32_t> m_numbers;
    double m_recalled{-UNLIMITED};
    Alarm m_recallAlarm{[this] { Recall(); }};
};

} // namespace ns3::streaming

#endif
