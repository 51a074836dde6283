// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_FAKE_PEER_H
#define STREAMING_FAKE_PEER_H

#include "../../model/network/peer.h"

namespace ns3::streaming
{

namespace test
{

/// The other end of a connection, which only keeps what it is sent.
struct FakePeer : Peer
{
    void Send(const Message& message) override
    {
        received.push_back(message);
    }

    bool IsClear() const override
    {
        return clear;
    }

    void RequestTurn(uint64_t sender, double) override
    {
        turns.push_back(sender);
    }

    /// @return the bytes of the messages of one type that have all of `flags`
    RangeSet GetBytes(Message::Type type, uint16_t flags = 0) const
    {
        RangeSet bytes;
        for (const Message& message : received)
        {
            if (message.type == type && (message.flags & flags) == flags)
            {
                bytes.Add(message.range);
            }
        }
        return bytes;
    }

    bool clear{true};
    std::vector<Message> received;
    std::vector<uint64_t> turns;
};

} // namespace test

} // namespace ns3::streaming

#endif // STREAMING_FAKE_PEER_H
