// SPDX-License-Identifier: GPL-2.0-only

#include "feed.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingFeed");

namespace
{
constexpr double CHECK_INTERVAL = 1;   ///< seconds; the cache may get the bytes in another way
constexpr double WORTH_A_PLAN = 20;    ///< seconds of media; fewer further bytes are simply fetched
constexpr double PLAN_INTERVAL = 5;    ///< seconds between two plans for further bytes
constexpr double SAME_SCHEDULE = 0.25; ///< seconds

/// @return the bytes from `from` on that a stream holds
uint64_t
CountHeld(const Stream& stream, uint64_t from)
{
    return stream.transit.GetFetched().Count({from, NO_BYTE}) +
           stream.transit.GetCopies().Count({from, NO_BYTE});
}
} // namespace

Feed::Feed(const FeedParts& parts,
           FeedMemory& memory,
           GroupAccess& groups,
           GroupPackets& packets,
           Setup setup)
    : FeedParts(parts),
      number(setup.number),
      connection(setup.connection),
      object(setup.object),
      viewing(setup.viewing),
      m_memory(memory),
      m_packets(packets),
      m_servers(setup.servers),
      m_request(std::move(setup.request)),
      m_subscriptions(*this, groups, object),
      m_asker(viewing)
{
}

Stream*
Feed::FindStream() const
{
    Stream* stream = streams.Find(m_stream);
    return stream && !stream->GetListeners().empty() ? stream : nullptr;
}

Purpose
Feed::GetPurpose(uint64_t byte) const
{
    Purpose purpose{object.id, m_stream};
    purpose.cause = m_cause;
    if (const Stream* stream = FindStream())
    {
        const std::vector<Listener>& listeners = stream->GetListeners();
        const auto found =
            std::find_if(listeners.begin(), listeners.end(), [byte](const Listener& listener) {
                return listener.wanted.Contains(byte);
            });
        const ServedViewing& payer =
            (found == listeners.end() ? listeners.front() : *found).transfer->viewing;
        purpose.viewing = payer.id;
        purpose.cause = payer.cause;
    }
    return purpose;
}

void
Feed::Update(Stream& stream, const RangeSet& lacking)
{
    const double now = agenda.Now();
    const bool isNew = std::exchange(m_stream, stream.id) != stream.id;
    m_cause = stream.cause;
    RangeSet gone = m_owed.Without(lacking);
    // What a child's fetch has taken over will be asked for in a moment.
    for (const Stream* other : stream.isSilent ? streams.Of(object.id) : std::vector<Stream*>{})
    {
        if (other != &stream && other->starter == stream.starter)
        {
            gone.Remove(other->GetWanted().Without(store.GetCached(object.id)));
        }
    }
    Shorten(gone);
    if (const RangeSet added = lacking.Without(m_owed);
        !lacking.IsEmpty() &&
        (isNew || m_isPaused || stream.clock.GetTimeZero() < m_timeZero - SAME_SCHEDULE ||
         (now >= m_requested + PLAN_INTERVAL && object.GetTotalLength(added) >= WORTH_A_PLAN)))
    {
        Request(stream, FitMessage(added));
    }
    if (!IsNotice())
    {
        Reserve(stream, std::min(m_reserved, CountHeld(stream, 0) + m_owed.GetSize()));
        m_memory.Check(object);
    }
    stream.fetches.PlanBy(now + CHECK_INTERVAL);
}

void
Feed::Request(const Stream& stream, const RangeSet& added)
{
    NS_LOG_INFO("Transfer " << number << " is to bring " << added << " for stream " << stream.id);
    m_owed.Add(added);
    m_isPaused = false;
    m_timeZero = stream.clock.GetTimeZero();
    m_requested = agenda.Now();
    Message request = m_request;
    request.range = {m_owed.Front().begin, object.size};
    request.ranges = added;
    request.playhead = stream.GetPlaying(agenda.Now()) + INSTANT;
    request.lead = stream.clock.GetLead();
    request.buffer = IsNotice() ? UNLIMITED : m_memory.Offer(number, object);
    const bool hasWaited =
        stream.clock.GetPlayhead(agenda.Now()) > object.TimeAt(stream.role.start) + request.lead;
    request.Set(Message::UNDER_WAY,
                !stream.role.opens || hasWaited || stream.GetSentUpTo() != stream.role.start ||
                    !stream.GetWanted().Contains(object.size - 1));
    Report(request);
}

void
Feed::Shorten(const RangeSet& bytes)
{
    for (ByteRange run : bytes)
    {
        Report(Message::Make(Message::SHORTEN, 0, 0, run));
    }
    Forget(bytes);
}

void
Feed::Forget(const RangeSet& bytes)
{
    if (!IsNotice() && !keeper.GetDemanded(object.id).Intersect(bytes).IsEmpty())
    {
        fetcher.Refill(GetPurpose(bytes.Front().begin));
    }
    m_owed.Remove(bytes);
}

void
Feed::Review(const Stream& stream)
{
    if (!stream.isSilent)
    {
        Shorten(m_owed.Without(stream.GetWanted()));
    }
    if (stream.clock.IsHeld() && !std::exchange(m_isPaused, true))
    {
        const uint64_t position =
            std::min(stream.GetListeners().front().transfer->viewing.GetRange().begin,
                     stream.GetNext());
        Message pause = Message::Make(Message::STOP, 0, 0, {position, position});
        pause.Set(Message::PAUSED);
        Report(pause);
    }
}

void
Feed::OnAsked(const Purpose& purpose, ByteRange range)
{
    m_asker = purpose.stream == m_stream ? purpose.viewing : m_asker;
    if (IsNotice() && purpose.viewing == viewing)
    {
        m_owed.Remove(range);
    }
    else
    {
        Shorten(m_owed.Intersect(store.GetAdmitted(object.id).Intersect(range)));
    }
}

void
Feed::OnMessage(const Message& message)
{
    if (message.type == Message::MEDIA && !IsNotice())
    {
        m_subscriptions.OnCopy(message);
        Receive(message, std::nullopt);
    }
    else if (message.type == Message::LISTEN)
    {
        m_subscriptions.Add(message);
    }
    else if (message.type == Message::PACE)
    {
        m_subscriptions.OnPace(message);
    }
    else if (message.type == Message::ENDED)
    {
        m_subscriptions.OnEnded(message);
    }
    else if (message.type == Message::STORE && !IsNotice())
    {
        Stream& stream = streams[m_stream];
        const uint64_t planned = message.buffer > 0 ? object.GetPeakBytes(message.buffer) : 0;
        Reserve(stream,
                std::max(planned, std::min(m_reserved, CountHeld(stream, 0))),
                message.stream);
    }
}

void
Feed::OnGroupMedia(const Message& frame, uint64_t packet)
{
    agenda.Handle([&] { Receive(frame, packet); });
}

void
Feed::Receive(const Message& frame, std::optional<uint64_t> packet)
{
    Stream& stream = streams[m_stream];
    const ByteRange range = frame.range.Intersect(object.GetRange());
    RangeSet taken = m_owed.Intersect(range);
    Purpose purpose = GetPurpose(range.begin);
    if (!taken.IsEmpty() && !MakeRoom(stream, range))
    {
        taken.Clear();
        purpose.stream = 0;
        purpose.viewing = Purpose::NO_VIEWING;
        m_subscriptions.Refuse(range);
    }
    m_owed.Remove(taken);
    taken = taken.Intersect(stream.GetWanted());
    const RangeSet fresh =
        packet ? m_packets.Hear(*packet, purpose, range, taken) : RangeSet{range};
    for (ByteRange run : fresh)
    {
        keeper.Accept(purpose, run);
    }
    if (!taken.IsEmpty())
    {
        stream.transit.PutTwins(taken.Without(fresh).Without(store.GetCached(object.id)));
        leaders.OnPassed(stream, range, CachePolicy::Passage::ARRIVING);
    }
    if (stream.GetNext() >= range.begin)
    {
        agenda.Wake(stream);
    }
}

bool
Feed::MakeRoom(Stream& stream, ByteRange range)
{
    constexpr uint64_t SPARE_PACKETS = 4;
    const uint64_t near = FeedMemory::GetFirstEarly(stream) + SPARE_PACKETS * range.GetSize();
    const uint64_t needed = CountHeld(stream, near) + range.GetSize();
    if (range.begin >= near && needed > m_reserved)
    {
        // A pause or a merge takes more than was planned.
        Reserve(stream, needed + object.GetPeakBytes(CHECK_INTERVAL));
    }
    return range.begin < near || (needed <= m_reserved && m_memory.Check(object));
}

void
Feed::Reserve(Stream& stream, uint64_t bytes, std::optional<StreamId> heard)
{
    if (bytes != m_reserved || heard)
    {
        m_reserved = m_memory.Reserve(number, object, bytes, heard);
    }
    stream.transit.SetFed(m_reserved);
}

void
Feed::End()
{
    m_subscriptions.Clear();
    Forget(RangeSet(m_owed));
    m_memory.Release(number, object);
    if (Stream* stream = streams.Find(m_stream))
    {
        stream->transit.SetFed(std::nullopt);
    }
}

void
Feed::Report(Message message)
{
    message.transfer = number;
    connection.Send(message);
}

Ipv4Address
Feed::GetServer() const
{
    return m_servers.GetAddress(connection);
}

RangeSet
Feed::GetLacking(RangeSet bytes)
{
    return m_owed.Intersect(bytes);
}

double
Feed::GetPlayhead() const
{
    // Its clock may have run on while its listener held it up.
    const Stream& stream = streams[m_stream];
    return std::min(stream.GetPlaying(GetNow()),
                    object.TimeAt(stream.GetNext()) - stream.clock.GetLead());
}

} // namespace ns3::streaming
