// SPDX-License-Identifier: GPL-2.0-only

#include "multicaster.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingMulticaster");

namespace
{

constexpr uint64_t SHORTEST_MULTICAST = 8; ///< packets; for fewer, joining costs more than copies
constexpr double LOSS_MEMORY = 256;        ///< packets
constexpr double WORST_LOSS = 0.4;         ///< a listener that loses more goes back to unicast
constexpr double FEWEST_LOSSES = 32;
constexpr double LONGEST_JOIN = 3; ///< seconds; by then a client has heard a group or left it
constexpr double LONGEST_LOSS = 8; ///< packets in a row; more is an outage, and no lossy link

} // namespace

bool
Multicaster::Include(const Stream& stream, const Listener& listener, bool shared)
{
    const Transfer& transfer = *listener.transfer;
    Membership& group = listener.group;
    const ByteRange run = listener.wanted.Front();
    if (shared && !group.m_invited && run.GetSize() > SHORTEST_MULTICAST * m_network.packetSize)
    {
        NS_LOG_INFO("Viewing " << transfer.viewing.id << " is invited to stream " << stream.id);
        Message invitation = Message::Make(Message::LISTEN, transfer.GetNumber(), stream.id, run);
        invitation.token = transfer.viewing.id;
        invitation.Set(Message::FOREIGN, stream.starter != invitation.token);
        m_network.sockets.NameGroup(invitation);
        transfer.peer.Send(invitation);
        group.m_invited = true;
        group.m_range = run;
        group.m_doubledUntil = agenda.Now() + LONGEST_JOIN;
        if (stream.clock.GetSpeed() > 0 && stream.clock.GetSpeed() < 1)
        {
            Announce(stream, listener);
        }
    }
    m_anyInGroup = m_anyInGroup || group.m_invited;
    return !group.m_joined;
}

void
Multicaster::Announce(const Stream& stream, const Listener& listener) const
{
    if (listener.group.m_invited)
    {
        const double speed = stream.clock.GetSpeed();
        Message notice = Message::Make(Message::PACE, listener.transfer->GetNumber(), stream.id);
        notice.rate = (speed > 0 ? speed : 1) * stream.object.GetBitRate();
        notice.delay = std::max(0.0, stream.clock.GetDueTime(stream.GetNext()) - agenda.Now());
        listener.transfer->peer.Send(notice);
    }
}

void
Multicaster::NoteSent(const Stream& stream, const Listener& listener, ByteRange range)
{
    Transfer& transfer = *listener.transfer;
    Membership& group = listener.group;
    const bool twice = group.m_invited && !group.m_joined && range.begin > group.m_range.begin &&
                       agenda.Now() < group.m_doubledUntil;
    transfer.limits.ChargePacket(range.GetSize(), agenda.Now());
    transfer.limits.Charge(twice ? range.GetSize() : 0, agenda.Now());
    if (group.m_joined)
    {
        transfer.repairable.Add(range);
        if (++group.m_heardPackets > LOSS_MEMORY)
        {
            group.m_heardPackets /= 2;
            group.m_lostPackets /= 2;
        }
    }
    if (range.end == listener.wanted.Front().end && group.m_invited)
    {
        // The client could not tell a loss at the very end from a delay.
        const ByteRange heard{group.m_range.begin, range.end};
        m_ending.emplace_back(
            &transfer.peer,
            Message::Make(Message::ENDED, transfer.GetNumber(), stream.id, heard));
        group.End();
    }
}

bool
Multicaster::Send(const Message& frame)
{
    const bool sent = std::exchange(m_anyInGroup, false) && m_network.sockets.Multicast(frame);
    for (const auto& [peer, ended] : std::exchange(m_ending, {}))
    {
        peer->Send(ended);
    }
    return sent;
}

void
Multicaster::OnReport(Transfer& transfer, const Message& report)
{
    Stream* stream = streams.Find(report.stream);
    const Listener* listener = stream ? stream->Find(transfer) : nullptr;
    if (!listener || !listener->group.m_invited ||
        listener->group.m_range.begin != report.range.begin)
    {
        return;
    }
    const bool hears = !report.Has(Message::SILENT);
    NS_LOG_INFO("Viewing " << transfer.viewing.id << (hears ? " hears" : " has lost")
                           << " the group of stream " << stream->id);
    agenda.Wake(*stream);
    listener->group.m_joined = hears;
    if (hears)
    {
        // The copies end here, and only a packet after the last would reveal its loss.
        transfer.peer.Send(Message::Make(Message::MARK));
        return;
    }
    Message missed;
    missed.ranges.Add({report.range.end, stream->GetSentUpTo()});
    Repair(transfer, missed);
}

void
Multicaster::CountLosses(Transfer& transfer, const RangeSet& bytes, bool noRoom)
{
    for (Stream* stream : std::vector(transfer.GetStreams()))
    {
        Membership& group = stream->Find(transfer)->group;
        const uint64_t end = stream->GetSentUpTo();
        for (ByteRange run :
             bytes.Intersect(ByteRange{group.m_joined ? group.m_range.begin : end, end}))
        {
            group.m_lostPackets +=
                std::min(static_cast<double>(run.GetSize()) / m_network.packetSize, LONGEST_LOSS);
        }
        if (!(noRoom && Audience::WaitFor(transfer, *stream)) &&
            group.m_lostPackets > std::max(FEWEST_LOSSES, WORST_LOSS * group.m_heardPackets))
        {
            NS_LOG_INFO("Viewing " << transfer.viewing.id << " loses too much of " << stream->id);
            audience.Detach(transfer, *stream);
        }
    }
}

void
Multicaster::Repair(Transfer& transfer, const Message& request)
{
    // A lost byte is sent again once, and reliably, so repairs cannot feed on themselves.
    ServedViewing& viewing = transfer.viewing;
    const bool noRoom = request.Has(Message::NO_ROOM);
    const RangeSet bytes =
        request.ranges.Intersect(noRoom ? viewing.GetSent() : transfer.repairable);
    if (bytes.IsEmpty())
    {
        return;
    }
    transfer.repairable.Remove(bytes);
    transfer.Postpone(noRoom ? agenda.Now() - request.playhead : -UNLIMITED);
    CountLosses(transfer, bytes, noRoom);
    const RangeSet later = noRoom ? bytes : Resend(transfer, bytes);
    NS_LOG_INFO("Viewing " << viewing.id << " lacks " << bytes << ", and waits for " << later);
    if (!later.IsEmpty())
    {
        viewing.NoteUnsent(later);
        audience.SendLater(transfer, later);
    }
}

RangeSet
Multicaster::Resend(Transfer& transfer, RangeSet bytes)
{
    const ServedViewing& viewing = transfer.viewing;
    RangeSet rest;
    while (!bytes.IsEmpty() && transfer.peer.GetBacklog() <= LONGEST_BACKLOG)
    {
        const uint64_t begin = bytes.Front().begin;
        const auto location = inventory.LocateSent(viewing.object.id, begin);
        const ByteRange piece{begin,
                              std::min({bytes.Front().end,
                                        location ? location->end : NO_BYTE,
                                        begin + m_network.packetSize})};
        bytes.Remove(piece);
        if (!location)
        {
            rest.Add(piece);
            continue;
        }
        Message frame = Message::Make(Message::MEDIA, transfer.GetNumber(), 0, piece);
        frame.source = location->source;
        frame.Set(Message::LAST);
        frame.Set(Message::PAID, viewing.GetFetched().Contains(begin));
        transfer.peer.Send(frame);
        transfer.limits.Charge(piece.GetSize(), agenda.Now());
        m_streamer.TraceSend(nullptr, viewing, frame);
    }
    rest.Add(bytes);
    return rest;
}

} // namespace ns3::streaming
