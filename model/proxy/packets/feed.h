// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_FEED_H
#define STREAMING_FEED_H

#include "../../network/servers.h"
#include "../../network/subscriptions.h"
#include "../engine/proxy-engine.h"
#include "feed-memory.h"
#include "group-packets.h"

namespace ns3::streaming
{

using FeedParts = Uses<Agenda, StreamTable, Keeper, Fetcher, Leaders, const Store>;

/**
 * Tells a parent of all that one stream lacks, and keeps that up to date.
 *
 * A parent that shares streams then sends those bytes unasked, as it would to a player, and what
 * comes early waits in the stream's transit buffer on reserved memory. To any other parent this is
 * only a *notice*, so that it can prefetch, and the stream asks for its bytes as usual.
 */
class Feed : FeedParts, Subscriber
{
  public:
    struct Setup
    {
        uint32_t number;
        Peer& connection;
        const Servers& servers;
        const MediaObject& object;
        Message request; ///< with the fields that never change
        uint32_t viewing;
    };

    Feed(const FeedParts& parts,
         FeedMemory& memory,
         GroupAccess& groups,
         GroupPackets& packets,
         Setup setup);

    /// Has it bring `lacking` and nothing else, for a stream that may have taken another's place.
    void Update(Stream& stream, const RangeSet& lacking);

    /// Tells the parent if its stream wants less, or stands still.
    void Review(const Stream& stream);

    /// Bytes of its object are being fetched.
    void OnAsked(const Purpose& purpose, ByteRange range);

    void OnMessage(const Message& message);

    /// Leaves its groups and frees its memory.
    void End();

    /// @return its stream, unless that has no listeners left
    Stream* FindStream() const;

    /// @return what its bytes are for
    Purpose GetPurpose(uint64_t byte) const;

    bool IsNotice() const
    {
        return m_request.Has(Message::NOTICE);
    }

    const RangeSet& GetOwed() const
    {
        return m_owed;
    }

    /// @return the viewing on whose path the stream has last fetched
    uint32_t GetAsker() const
    {
        return m_asker;
    }

    const uint32_t number;
    Peer& connection;
    const MediaObject& object;
    const uint32_t viewing; ///< that the parent takes it for

  private:
    void Report(Message message) override;
    Ipv4Address GetServer() const override;
    void OnGroupMedia(const Message& frame, uint64_t packet) override;
    RangeSet GetLacking(RangeSet bytes) override;
    double GetPlayhead() const override;

    /// Has the parent plan afresh, from where the stream is. @param added beyond what it owes
    void Request(const Stream& stream, const RangeSet& added);
    void Shorten(const RangeSet& bytes);
    /// It will not bring these bytes, which the store may have been counting on.
    void Forget(const RangeSet& bytes);
    /// @param packet if it came from a group
    void Receive(const Message& frame, std::optional<uint64_t> packet);
    /// @return whether the stream can hold bytes until they are due
    bool MakeRoom(Stream& stream, ByteRange range);
    void Reserve(Stream& stream, uint64_t bytes, std::optional<StreamId> heard = {});

    FeedMemory& m_memory;
    GroupPackets& m_packets;
    const Servers& m_servers;
    const Message m_request;
    Subscriptions m_subscriptions;
    StreamId m_stream{0};
    Cause m_cause;
    uint32_t m_asker;
    RangeSet m_owed;
    uint64_t m_reserved{0};
    bool m_isPaused{false};
    double m_timeZero{0};  ///< of the stream, at the latest request
    double m_requested{0}; ///< when that was
};

} // namespace ns3::streaming

#endif
