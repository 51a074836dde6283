// SPDX-License-Identifier: GPL-2.0-only

#include "viewings.h"

#include "../../common/node-numbers.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingViewings");

namespace
{

Message
MakeNews(Message::Type type, uint32_t viewing, ByteRange range)
{
    Message news = Message::Make(type, 0, 0, range);
    news.viewing = viewing;
    return news;
}

} // namespace

ServedViewing&
Viewings::Open(const Message& request, Cause cause, Standing standing)
{
    return Add(numbers.lastViewing + 1, request, cause, standing);
}

ServedViewing&
Viewings::Add(uint32_t id, const Message& request, Cause cause, Standing standing)
{
    ServedViewing& viewing = viewingTable.Add(id, catalog.Get(request.object), cause);
    viewing.m_record = {++numbers.lastViewing,
                        request.object,
                        agenda.Now(),
                        request.range.begin,
                        {},
                        0,
                        standing == SESSION ? id : 0};
    viewing.m_range = request.range.Intersect(viewing.object.GetRange());
    viewing.m_isCached = cause.isSibling || upstream->IsHome(request.object);
    keeper.SetCaching(request.object, viewing.m_isCached);
    // No cache expects the bytes of an object that it has never heard of.
    const bool isFirst =
        viewing.m_isCached && !std::exchange(m_objects[request.object].requested, true);
    viewing.m_running = isFirst || standing != NOBODY;
    return viewing;
}

void
Viewings::Remove(ServedViewing& viewing)
{
    NS_ASSERT_MSG(!viewing.m_running && viewing.m_transfers.empty(), "A viewing goes too soon");
    SetPaused(viewing, false);
    viewingTable.Remove(viewing);
}

ServedViewing&
Viewings::Switch(ServedViewing& viewing, const Message& request)
{
    viewing.m_record.switches = true;
    End(viewing, EndPiece(viewing));
    ServedViewing old = viewing;
    Remove(viewing);
    ServedViewing& next = Add(old.id, request, old.cause, SESSION);
    next.meter = old.meter;
    next.player = old.player;
    next.m_fetchedElsewhere = std::move(old.m_fetchedElsewhere);
    next.m_fetchedElsewhere[old.object.id] = std::move(old.m_fetched);
    // What did not stay in the store would have to cross the backbone again.
    next.m_fetched = std::exchange(next.m_fetchedElsewhere[request.object], {})
                         .Intersect(store.GetCached(request.object));
    return next;
}

void
Viewings::SetPaused(ServedViewing& viewing, bool paused)
{
    if (std::exchange(viewing.m_paused, paused) != paused)
    {
        m_objects[viewing.object.id].paused += paused ? 1 : -1;
        agenda.RequestReview(viewing.object.id);
    }
}

bool
Viewings::AnyPaused(ObjectId object) const
{
    return m_objects[object].paused > 0;
}

void
Viewings::BeginPiece(ServedViewing& viewing, ByteRange range, uint64_t held)
{
    SetPaused(viewing, false);
    ++viewing.m_pieces;
    viewing.m_range = range;
    viewing.m_sent.Add({range.begin, held});
    viewing.m_sent.Remove({0, range.begin});
}

void
Viewings::Announce(ServedViewing& viewing)
{
    NS_LOG_INFO("Viewing " << viewing.id << " plays " << viewing.m_range << " of object "
                           << viewing.object.id);
    viewing.m_record.start = viewing.m_range.begin;
    double& longestStartup = m_objects[viewing.object.id].longestStartup;
    longestStartup = std::max(longestStartup, viewing.player.startup);
    if (viewing.m_pieces == 1 && viewing.m_running && viewing.m_isCached)
    {
        Consult(viewing).NotifyRequest(viewing.m_record, agenda.Now());
    }
    const uint64_t next = std::min(viewing.GetReached(), viewing.object.size);
    TellParent(viewing, Message::RESUMED, {next, next});
    TellPosition(viewing);
}

CachePolicy&
Viewings::Consult(const ServedViewing& viewing)
{
    agenda.SetOccasion({viewing.id, viewing.cause});
    return cache;
}

bool
Viewings::IsFollowed(const ServedViewing& viewing) const
{
    return cache.FollowsBytes() && viewing.m_running && viewing.m_isCached;
}

void
Viewings::TellPosition(const ServedViewing& viewing)
{
    if (IsFollowed(viewing))
    {
        const uint64_t next = std::min(viewing.GetReached(), viewing.object.size);
        Consult(viewing).OnProgress(viewing.m_record, {next, next}, agenda.Now());
    }
}

void
Viewings::MoveTo(ServedViewing& viewing, uint64_t next)
{
    viewing.m_range.begin = next;
    viewing.m_sent.Remove({0, next + 1});
    TellPosition(viewing);
}

void
Viewings::OnSending(ServedViewing& viewing, ByteRange range, bool progress)
{
    // A feed is planned by what it has been sent itself.
    if (progress || !IsFed(viewing))
    {
        viewing.m_sent.Add(range);
    }
    if (!cache.FollowsBytes() || !viewing.m_isCached)
    {
        return;
    }
    Consult(viewing).OnSending(viewing.m_record, range, agenda.Now());
    // A patch brings the viewing up to the end of what it has stored from other streams.
    if (progress && viewing.m_running && !viewing.m_paused && viewing.GetReached() >= range.end)
    {
        Consult(viewing).OnProgress(viewing.m_record,
                                    {range.begin, viewing.GetReached()},
                                    agenda.Now());
    }
}

void
Viewings::NotePlayed(ServedViewing& viewing, ByteRange piece)
{
    viewing.m_played.push_back(piece);
    viewing.m_record.played.Add(piece);
    viewing.m_record.playedBytes += piece.GetSize();
}

void
Viewings::AddEarlierPiece(ServedViewing& viewing, ByteRange played)
{
    NotePlayed(viewing, played.Intersect(viewing.object.GetRange()));
    TellParent(viewing, Message::PLAYED, played);
}

ByteRange
Viewings::EndPiece(ServedViewing& viewing, std::optional<ByteRange> played)
{
    const ByteRange piece = played.value_or(ByteRange{viewing.m_range.begin, viewing.GetReached()})
                                .Intersect(viewing.object.GetRange());
    if (viewing.m_paused || piece.begin > piece.end)
    {
        return {};
    }
    NotePlayed(viewing, piece);
    viewing.Forfeit(piece);
    viewing.m_range.begin = std::max(viewing.m_range.begin, piece.end);
    viewing.m_sent.Remove({0, viewing.m_range.begin});
    return piece;
}

void
Viewings::Pause(ServedViewing& viewing, std::optional<ByteRange> played)
{
    const ByteRange piece = EndPiece(viewing, played);
    NS_LOG_INFO("Viewing " << viewing.id << " pauses after " << piece);
    SetPaused(viewing, true);
    TellParent(viewing, Message::SUSPENDED, piece);
    if (IsFollowed(viewing))
    {
        Consult(viewing).OnPause(viewing.m_record, agenda.Now());
    }
}

void
Viewings::End(ServedViewing& viewing, ByteRange last)
{
    NS_LOG_INFO("Viewing " << viewing.id << " ends after " << viewing.m_record.played);
    // A feed may outlast the viewer who began it.
    SetPaused(viewing, viewing.m_paused && IsFed(viewing));
    TellParent(viewing, Message::FINISHED, last);
    m_parents.erase(viewing.id);
    if (std::exchange(viewing.m_running, false) && viewing.m_isCached)
    {
        Consult(viewing).NotifyEnd(viewing.m_record, agenda.Now());
    }
}

void
Viewings::TellParent(const ServedViewing& viewing, Message::Type type, ByteRange range)
{
    for (auto [parent, end] = m_parents.equal_range(viewing.id); parent != end; ++parent)
    {
        parent->second.peer->Send(MakeNews(type, parent->second.number, range));
    }
}

void
Viewings::OnParentAsks(Peer& parent, const Message& question)
{
    const ServedViewing* viewing = viewingTable.Find(question.token);
    if (!viewing || !viewing->m_running ||
        (question.Has(Message::ENCODING) && question.object != viewing->object.id))
    {
        parent.Send(MakeNews(Message::FINISHED, question.viewing, {}));
        return;
    }
    m_parents.emplace(viewing->id, Parent{&parent, question.viewing});
    for (ByteRange piece : viewing->m_played)
    {
        parent.Send(MakeNews(Message::PLAYED, question.viewing, piece));
    }
    if (viewing->m_paused)
    {
        parent.Send(MakeNews(Message::SUSPENDED, question.viewing, {}));
    }
}

void
Viewings::OnParentLost(const Peer& parent)
{
    for (auto entry = m_parents.begin(); entry != m_parents.end();)
    {
        entry = entry->second.peer == &parent ? m_parents.erase(entry) : std::next(entry);
    }
}

uint64_t
Viewings::GetStartupBytes(const MediaObject& object, uint64_t from, double asked) const
{
    const double length = options.startupShare > 0    ? options.startupShare * object.duration
                          : options.startupLength > 0 ? options.startupLength
                                                      : asked;
    return std::max(object.ByteAt(object.TimeAt(from) + length), from + 1) - from;
}

uint64_t
Viewings::GetStartupBytes(ObjectId object) const
{
    return GetStartupBytes(catalog.Get(object), 0, m_objects[object].longestStartup);
}

RangeSet
Viewings::GetUncachedOpening(const ServedViewing& viewing, ByteRange asked) const
{
    const uint64_t length = GetStartupBytes(viewing.object, asked.begin, viewing.player.startup);
    return store.GetCached(viewing.object.id).GetGaps(asked.Intersect({0, asked.begin + length}));
}

} // namespace ns3::streaming
