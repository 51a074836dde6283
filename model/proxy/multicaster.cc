// SPDX-License-Identifier: GPL-2.0-only

#include "multicaster.h"

#include "streamer.h"

namespace ns3::streaming
{

namespace
{

constexpr uint64_t SHORTEST_MULTICAST = 8; ///< packets; for fewer, joining costs more than copies
constexpr double LOSS_MEMORY = 256;        ///< packets
constexpr double WORST_LOSS = 0.4;         ///< a listener that loses more goes back to unicast
constexpr double FEWEST_LOSSES = 32;
constexpr double LONGEST_JOIN = 3; ///< seconds; by then a client has heard a group or left it
constexpr double LONGEST_LOSS = 8; ///< packets in a row; more is an outage, and no lossy link

/// @return where anything at the proxy has `byte` now
std::optional<Streamer::Location>
LocateAnywhere(const ProxyState& state, ObjectId object, uint64_t byte)
{
    for (const Stream* stream : state.objects[object].streams)
    {
        if (const auto found = Streamer::Look(stream->transit.GetHistory(), byte, Source::TRANSIT))
        {
            return found;
        }
    }
    auto found = Streamer::Look(state.store->GetCached(object), byte, Source::CACHE);
    for (BufferId id : state.memory->GetBuffers(object))
    {
        found = found ? found : Streamer::Look(state.memory->Get(id).content, byte, Source::BUFFER);
    }
    return found;
}

} // namespace

bool
Multicaster::Include(const Stream& stream, const Listener& listener, bool shared)
{
    const Transfer& transfer = *listener.transfer;
    const ByteRange run = listener.wanted.Front();
    if (shared && listener.group.mode == Listener::UNICAST &&
        run.GetSize() > SHORTEST_MULTICAST * m_network.packetSize)
    {
        Message invitation = Message::Make(Message::LISTEN, transfer.number, stream.id, run);
        invitation.token = transfer.viewing.id;
        invitation.Set(Message::FOREIGN, stream.starter != invitation.token);
        m_network.sockets.NameGroup(invitation);
        transfer.peer.Send(invitation);
        listener.group.mode = Listener::INVITED;
        listener.group.invitedAt = run.begin;
        listener.group.invitedUpTo = run.end;
        listener.group.doubledUntil = state.now + LONGEST_JOIN;
        if (const double speed = stream.schedule.course.speed; speed > 0 && speed < 1)
        {
            Audience::Announce(listener, stream, state.now);
        }
    }
    m_anyInGroup = m_anyInGroup || listener.group.mode != Listener::UNICAST;
    return listener.group.mode != Listener::JOINED;
}

void
Multicaster::NoteSent(const Stream& stream, const Listener& listener, ByteRange range)
{
    Transfer& transfer = *listener.transfer;
    Listener::Membership& group = listener.group;
    // Until its report comes, it may get both the copy and the group's packet.
    const bool twice = group.mode == Listener::INVITED && range.begin > group.invitedAt &&
                       state.now < group.doubledUntil;
    transfer.intake.ChargePacket(range.GetSize(), state.now);
    transfer.intake.Charge(twice ? range.GetSize() : 0, state.now);
    if (group.mode == Listener::JOINED)
    {
        transfer.unconfirmed.Add(range);
        if (++group.heardPackets > LOSS_MEMORY)
        {
            group.heardPackets /= 2;
            group.lostPackets /= 2;
        }
    }
    if (range.end == listener.wanted.Front().end && group.mode != Listener::UNICAST)
    {
        // The client could not tell a loss at the very end from a delay.
        m_ending.emplace_back(&transfer.peer,
                              Message::Make(Message::ENDED,
                                            transfer.number,
                                            stream.id,
                                            {group.invitedAt, range.end}));
        group.mode = Listener::UNICAST;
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
    Stream* stream = state.FindStream(report.stream);
    const Listener* listener = stream ? stream->Find(transfer) : nullptr;
    if (!listener || listener->group.mode == Listener::UNICAST ||
        listener->group.invitedAt != report.range.begin)
    {
        return;
    }
    state.Wake(*stream);
    listener->group.mode = report.Has(Message::SILENT) ? Listener::INVITED : Listener::JOINED;
    if (report.Has(Message::SILENT))
    {
        Message missed;
        missed.ranges.Add({report.range.end, stream->GetSentUpTo()});
        Repair(transfer, missed);
    }
    else
    {
        // The copies end here, and only a packet after the last would reveal its loss.
        transfer.peer.Send(Message::Make(Message::PONG));
    }
}

void
Multicaster::CountLosses(Transfer& transfer, const RangeSet& bytes, bool noRoom)
{
    for (Stream* stream : std::vector(transfer.streams))
    {
        Listener::Membership& group = stream->Find(transfer)->group;
        const uint64_t end = stream->GetSentUpTo();
        for (ByteRange run : bytes.Intersect(
                 ByteRange{group.mode == Listener::JOINED ? group.invitedAt : end, end}))
        {
            group.lostPackets +=
                std::min(static_cast<double>(run.GetSize()) / m_network.packetSize, LONGEST_LOSS);
        }
        if (noRoom && stream->GetListeners().size() == 1 && !stream->schedule.IsHeld())
        {
            stream->schedule.timeZero =
                std::max(stream->schedule.timeZero, transfer.schedule.timeZero);
        }
        else if (group.lostPackets > std::max(FEWEST_LOSSES, WORST_LOSS * group.heardPackets))
        {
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
    const RangeSet bytes = request.ranges.Intersect(noRoom ? viewing.sent : transfer.unconfirmed);
    if (bytes.IsEmpty())
    {
        return;
    }
    transfer.unconfirmed.Remove(bytes);
    if (noRoom)
    {
        transfer.schedule.timeZero =
            std::max(transfer.schedule.timeZero, state.now - request.playhead);
    }
    CountLosses(transfer, bytes, noRoom);
    RangeSet later;
    for (ByteRange run : bytes)
    {
        while (!run.IsEmpty())
        {
            const auto location = noRoom || transfer.peer.GetBacklog() > LONGEST_BACKLOG
                                      ? std::nullopt
                                      : LocateAnywhere(state, viewing.object.id, run.begin);
            const ByteRange piece = run.Intersect(
                {0,
                 std::min(location ? location->end : NO_BYTE, run.begin + m_network.packetSize)});
            run.begin = piece.end;
            if (!location)
            {
                later.Add(piece);
                continue;
            }
            Message frame = Message::Make(Message::MEDIA, transfer.number, 0, piece);
            frame.source = location->source;
            frame.Set(Message::LAST);
            frame.Set(Message::PAID, viewing.fetched.Contains(piece.begin));
            transfer.peer.Send(frame);
            transfer.intake.Charge(piece.GetSize(), state.now);
            state.TraceSend(nullptr, viewing, frame);
        }
    }
    if (!later.IsEmpty())
    {
        viewing.sent.Remove(later);
        audience.SendLater(transfer, later);
    }
}

} // namespace ns3::streaming
