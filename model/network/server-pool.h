// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SERVER_POOL_H
#define STREAMING_SERVER_POOL_H

#include "connection.h"
#include "endpoint.h"

namespace ns3::streaming
{

/**
 * An application's connections to its servers, and which of those are alive.
 *
 * A server that is silent while bytes are overdue is *called*, and so are its backups. It is given
 * up only if it leaves all calls unanswered while a backup answers. So neither a slow server nor a
 * fault of the caller's own link is taken for a failure.
 */
class ServerPool : private PeerListener
{
  public:
    class User
    {
      public:
        virtual ~User() = default;

        virtual void OnMessage(Peer& peer, const Message& message) = 0;

        /// @param failure NONE if the work is to go on, with whichever server is chosen now
        virtual void OnLost(Peer& peer, Failure failure) = 0;

        /// @return whether someone is waiting for bytes that the server should be sending
        virtual bool IsOverdue(uint32_t server) = 0;

        /// @return whether it will have use for a server that comes back
        virtual bool IsBusy() const = 0;
    };

    struct Options
    {
        ConnectionOptions connection;
        Transport transport;
        uint32_t connections; ///< the most to each server
        double patience;      ///< the least seconds of silence after which a server is given up
    };

    ServerPool(Ptr<Node> node, User& user, PacketTraces traces, const Options& options);

    /// @return the server's number, which is the same for the same address
    uint32_t Add(const InetSocketAddress& address);

    /// Lets `server` be given up for `backup`.
    void AddBackup(uint32_t server, uint32_t backup);

    /// @return false if the server has been given up, and has not answered since; it is then called
    bool Check(uint32_t server);

    /// @return the least busy connection to the server
    Connection& Connect(uint32_t server);

    /// Likewise, and the server is watched until Release, or until the connection is lost.
    Connection& Acquire(uint32_t server);
    void Release(Connection& connection);

    /// @return the server at the other end of a connection
    uint32_t GetServer(const Peer& peer) const;

    void Unbind()
    {
        m_endpoint.Unbind();
    }

  private:
    struct Link
    {
        Connection* connection{nullptr}; ///< null until it is needed
        uint32_t uses{0};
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
        std::vector<Link> links;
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

    Link& FindLink(const Peer& peer);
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
