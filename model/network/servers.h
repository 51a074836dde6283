// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SERVERS_H
#define STREAMING_SERVERS_H

#include "peer.h"

#include "ns3/inet-socket-address.h"
#include "ns3/streaming-events.h"

namespace ns3::streaming
{

/// An application's servers, by number, and its connections to them.
class Servers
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

    virtual ~Servers() = default;

    /// @return the server's number, which is the same for the same address
    virtual uint32_t Add(const InetSocketAddress& address) = 0;

    /// Lets `server` be given up for `backup`.
    virtual void AddBackup(uint32_t server, uint32_t backup) = 0;

    /// @return false if the server has been given up, and has not answered since; it is then called
    virtual bool Check(uint32_t server) = 0;

    /// @return the least busy connection to the server
    virtual Peer& Connect(uint32_t server) = 0;

    /// Likewise, and the server is watched until Release, or until the connection is lost.
    virtual Peer& Acquire(uint32_t server) = 0;
    virtual void Release(Peer& connection) = 0;

    /// @return the server at the other end of a connection
    virtual uint32_t GetServer(const Peer& connection) const = 0;

    /// @return the address at which a connection reaches it now
    virtual Ipv4Address GetAddress(const Peer& connection) const = 0;
};

} // namespace ns3::streaming

#endif
