// SPDX-License-Identifier: GPL-2.0-only

#include "dispatcher.h"

namespace ns3::streaming
{

namespace
{

constexpr double PATH_BURST = 2; ///< packets

/// @return whether a transfer lasts until its player stops it, and not just until its last byte
bool
IsOpenEnded(const Message& request)
{
    return request.Has(Message::VIEWER) && !request.Has(Message::CHUNK);
}

} // namespace

void
Dispatcher::OnMessage(Peer& peer, const Message& message)
{
    const TransferKey key{&peer, message.transfer};
    const auto found = m_transfers.find(key);
    if (found == m_transfers.end())
    {
        const bool opens = message.type == Message::REQUEST;
        if (opens && message.Has(Message::CHUNK) &&
            m_transfers.count({&peer, message.previous}) > 0)
        {
            Prune({&peer, message.previous}, true);
        }
        if (opens && CheckRequest(peer, message, m_catalog))
        {
            peer.Hold();
            AddPart(key, message, {message.range});
        }
    }
    else if (message.type == Message::STOP && !message.Has(Message::PAUSED))
    {
        Prune(key, true);
    }
    else if (message.type == Message::SHORTEN)
    {
        for (Part& part : found->second)
        {
            part.wanted.Remove(message.range);
        }
        Prune(key, false);
    }
    else if (IsOpenEnded(found->second.front().request))
    {
        OnViewerMessage(found->second.front(), message);
    }
    else if (message.type == Message::MOVE)
    {
        Move(key, message);
    }
    RunChanged();
}

void
Dispatcher::Move(TransferKey key, const Message& request)
{
    RangeSet moved;
    for (Part& part : m_transfers.at(key))
    {
        if (part.request.object == request.object)
        {
            moved.Add(part.wanted.Intersect(request.range));
            part.wanted.Remove(request.range);
        }
    }
    if (!moved.IsEmpty())
    {
        AddPart(key, request, std::move(moved));
        Prune(key, false);
    }
}

void
Dispatcher::OnViewerMessage(Part& part, const Message& message)
{
    const ByteRange whole = part.object.GetRange();
    if (message.type == Message::STOP)
    {
        // What has been played must be sent again if the viewer goes back.
        part.wanted.Add(whole.Intersect({0, message.range.end}));
        part.schedule.SetHeld(true, GetNow());
    }
    else if (message.type == Message::REQUEST)
    {
        part.wanted.Add(message.ranges.Intersect(whole));
        part.wanted.Remove({0, message.range.begin});
        part.schedule = SendSchedule::Of(message, GetNow());
        part.path->free = GetNow();
    }
    else if (message.type == Message::REPAIR && message.Has(Message::NO_ROOM))
    {
        part.wanted.Add(message.ranges.Intersect(whole));
        part.schedule.timeZero = std::max(part.schedule.timeZero, GetNow() - message.playhead);
    }
    m_changed.push_back(part.path->number);
}

void
Dispatcher::AddPart(TransferKey key, const Message& request, RangeSet bytes)
{
    const MediaObject& object = m_catalog.Get(request.object);

    const PathKey pathKey{key.first->GetOpener(),

                          object.GetLowest(),
                          request.token,
                          request.token == 0 ? key : TransferKey{}};
    const auto [known, isNew] = m_pathNumbers.try_emplace(pathKey, m_lastPath + 1);
    m_lastPath += isNew;
    const uint32_t number = known->second;
    Path& path = m_paths
                     .try_emplace(number,
                                  pathKey,
                                  [this, number] {
                                      m_changed.push_back(number);
                                      RunChanged();
                                  })
                     .first->second;
    path.number = number;
    const double now = GetNow();
    path.parts.push_back(&m_transfers[key].emplace_back(Part{key,
                                                             &path,
                                                             object,
                                                             request,
                                                             std::move(bytes),
                                                             now,
                                                             SendSchedule::Of(request, now),
                                                             now}));
    path.parts.back()->schedule.SetHeld(request.Has(Message::STANDING), now);
    m_changed.push_back(number);
}

void
Dispatcher::Prune(TransferKey key, bool all)
{
    std::list<Part>& parts = m_transfers.at(key);
    for (auto part = parts.begin(); part != parts.end();)
    {
        m_changed.push_back(part->path->number);
        // A viewer may still lack room for some of it or go back, and says when it has stopped.
        if (!all && (!part->wanted.IsEmpty() || IsOpenEnded(part->request)))
        {
            ++part;
            continue;
        }
        std::vector<Part*>& sharers = part->path->parts;
        sharers.erase(std::find(sharers.begin(), sharers.end(), &*part));
        part = parts.erase(part);
    }
    if (parts.empty())
    {
        key.first->Release();
        m_transfers.erase(key);
    }
}

void
Dispatcher::OnTurn(uint64_t sender)
{
    const auto found = m_paths.find(sender >> 32);
    if (found != m_paths.end() && found->second.turns == static_cast<uint32_t>(sender))
    {
        found->second.awaited = nullptr;
        m_changed.push_back(found->first);
        RunChanged();
    }
}

void
Dispatcher::OnClosed(Peer& peer)
{
    for (auto& [number, path] : m_paths)
    {
        path.awaited = path.awaited == &peer ? nullptr : path.awaited;
    }
    for (auto next = m_transfers.lower_bound({&peer, 0});
         next != m_transfers.end() && next->first.first == &peer;)
    {
        Prune(next++->first, true);
    }
    RunChanged();
}

void
Dispatcher::RunChanged()
{
    while (!m_changed.empty())
    {
        const auto found = m_paths.find(m_changed.back());
        m_changed.pop_back();
        if (found != m_paths.end() && found->second.parts.empty())
        {
            m_pathNumbers.erase(found->second.key);
            m_paths.erase(found);
        }
        else if (found != m_paths.end())
        {
            Run(found->second);
        }
    }
}

void
Dispatcher::Run(Path& path)
{
    const double now = GetNow();
    while (const std::optional<Candidate> packet = Choose(path, now))
    {
        if (packet->part->schedule.isFill && !packet->part->transfer.first->MayFill())
        {
            path.alarm.Set(now + FILL_RECHECK);
            return;
        }
        if (!packet->part->transfer.first->IsClear())
        {
            AwaitTurn(path, *packet, now);
            return;
        }
        Send(path, *packet, now);
    }
}

Dispatcher::Candidate
Dispatcher::GetNext(Part& part, double now) const
{
    const Message& request = part.request;
    const MediaObject& object = part.object;
    const ByteRange run = part.wanted.Front();
    const ByteRange range = run.Intersect({0, run.begin + m_packetSize});
    const double position = object.TimeAt(range.begin);
    part.schedule.Slip(position, now);
    const bool declared = request.Has(Message::LIMITED) && !request.Has(Message::MEASURED);
    const double pathTime =
        range.GetSize() * 8 / std::min(object.pathRate, declared ? request.rate : UNLIMITED);
    return {&part,
            range,
            position + (request.Has(Message::UNHURRIED) ? object.duration : 0),
            std::max(part.schedule.GetDueTime(position), part.since),
            pathTime,
            (request.Has(Message::OWN_PATH) ? part.ownFree : part.path->free) + pathTime};
}

std::optional<Dispatcher::Candidate>
Dispatcher::Choose(Path& path, double now) const
{
    std::optional<Candidate> nearest;
    double soonest = UNLIMITED;
    for (Part* part : path.parts)
    {
        if (part->wanted.IsEmpty() || part->schedule.IsHeld())
        {
            continue;
        }
        const Candidate packet = GetNext(*part, now);
        // On one path the nearest goes first even if a smaller packet would be carried sooner.
        const double ready =
            std::max(packet.due, part->request.Has(Message::OWN_PATH) ? packet.carried : 0);
        if (ready > now + INSTANT)
        {
            soonest = std::min(soonest, ready);
        }
        else if (!nearest || std::pair(part->schedule.isFill, packet.position) <
                                 std::pair(nearest->part->schedule.isFill, nearest->position))
        {
            nearest = packet;
        }
    }
    if (nearest && nearest->carried > now + INSTANT)
    {
        soonest = std::min(soonest, nearest->carried);
        nearest.reset();
    }
    if (!nearest)
    {
        path.alarm.Set(soonest);
    }
    return nearest;
}

void
Dispatcher::AwaitTurn(Path& path, const Candidate& packet, double now)
{
    // A viewing has one turn, however many fetches it has open.
    const Part& part = *packet.part;
    const double rank = part.schedule.GetRank(packet.position, now);
    if (path.awaited != part.transfer.first || rank < path.awaitedRank)
    {
        path.awaited = part.transfer.first;
        path.awaitedRank = rank;
        path.awaited->RequestTurn(uint64_t{path.number} << 32 | ++path.turns, rank);
    }
}

void
Dispatcher::Send(Path& path, const Candidate& packet, double now)
{
    Part& part = *packet.part;
    const Message& request = part.request;
    const bool toViewer = request.Has(Message::VIEWER);
    Message frame = Message::Make(Message::MEDIA, request.transfer, toViewer ? 1 : 0, packet.range);
    frame.token = request.token;
    frame.Set(Message::ON_PATH, request.token != 0);
    frame.Set(Message::PAID);
    frame.Set(Message::LAST, packet.range.end == part.wanted.Front().end);
    frame.Set(Message::HELD, packet.due > packet.carried);
    // A short wait for the connection is made up for, so that the path keeps its rate.
    path.free = part.ownFree =
        packet.pathTime > 0
            ? std::max({packet.due, packet.carried, now - PATH_BURST * packet.pathTime})
            : now;
    part.wanted.Remove(packet.range);
    ++part.schedule.packetsSent;
    part.transfer.first->Send(frame);
    m_sendTrace({request.object, packet.range, {GetArrival(request, part.since), toViewer}});
    if (part.wanted.IsEmpty() && !IsOpenEnded(request))
    {
        Prune(part.transfer, false);
    }
}

} // namespace ns3::streaming
