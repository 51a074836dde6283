// SPDX-License-Identifier: GPL-2.0-only

#include "feeds.h"

namespace ns3::streaming
{

Feeds::Feeds(ProxyEngine& engine,
             Servers& pool,
             Routes& routes,
             TransferLog& log,
             GroupAccess groups)
    : Uses(&engine),
      m_pool(pool),
      m_routes(routes),
      m_log(log),
      m_groups(std::move(groups))
{
}

Feeds::Service
Feeds::GetService(uint32_t server) const
{
    const auto known = m_services.find(server);
    return known == m_services.end() ? ORIGIN : known->second;
}

bool
Feeds::NoteService(uint32_t server, Service service)
{
    Service& known = m_services[server];
    return std::exchange(known, std::max(known, service)) < service;
}

Feed*
Feeds::Find(uint32_t transfer)
{
    const auto found = m_feeds.find(transfer);
    return found == m_feeds.end() ? nullptr : found->second.get();
}

Feed*
Feeds::FindOwn(const Stream& stream) const
{
    const auto found = m_byStream.find(stream.id);
    return found == m_byStream.end() ? nullptr : found->second;
}

Feed*
Feeds::Inherit(const Stream& stream) const
{
    if (const auto found = m_byObject.find(stream.object.id); found != m_byObject.end())
    {
        for (Feed* feed : found->second)
        {
            if (feed->viewing == stream.starter && !feed->FindStream())
            {
                return feed;
            }
        }
    }
    return nullptr;
}

RangeSet
Feeds::Subscribe(Stream& stream, const RangeSet& missing)
{
    // Other streams do not keep the pace of play: they repair, merge, or have a slow listener.
    const bool isSteady = (stream.role.joinable || stream.isSilent) && !stream.steering;
    if ((m_services.empty() && m_feeds.empty()) || !isSteady)
    {
        if (Feed* feed = FindOwn(stream))
        {
            Close(*feed);
        }
        return {};
    }
    const RangeSet lacking = missing.Without(inventory.GetComing(stream.object.id, missing));
    Feed* feed = FindOwn(stream) ? FindOwn(stream) : Inherit(stream);
    uint32_t viewing = stream.GetListeners().front().transfer->viewing.id;
    if (!feed || feed->IsNotice())
    {
        const uint32_t server = m_routes.Choose(stream.object.id, stream.cause);
        const bool isNotice = GetService(server) != FEEDS || stream.isSilent;
        // A notice is of use only where the stream's fetches go, and under their viewing.
        if (feed && (!isNotice || m_pool.GetServer(feed->connection) != server ||
                     feed->GetAsker() != feed->viewing))
        {
            viewing = viewingTable.Find(feed->GetAsker()) ? feed->GetAsker() : viewing;
            Close(*std::exchange(feed, nullptr));
        }
        const bool isWorthIt = isNotice
                                   ? lacking.Overlaps({stream.clock.GetDue(agenda.Now()), NO_BYTE})
                                   : !lacking.IsEmpty();
        if (!feed && (GetService(server) == ORIGIN || !isWorthIt))
        {
            return {};
        }
        feed = feed ? feed : &Open(stream, viewing, server, isNotice);
    }
    m_byStream.erase(feed->GetPurpose(0).stream);
    m_byStream[stream.id] = feed;
    feed->Update(stream, lacking);
    return feed->IsNotice() ? RangeSet{} : feed->GetOwed();
}

Feed&
Feeds::Open(const Stream& stream, uint32_t id, uint32_t server, bool isNotice)
{
    const ServedViewing& viewing = viewingTable[id];
    Message request = Message::Make(Message::REQUEST);
    request.object = stream.object.id;
    request.token = viewing.id;
    request.arrival = viewing.cause.arrival;
    request.startup = viewing.player.startup;
    request.Set(isNotice ? Message::NOTICE : Message::FEED);
    request.Set(Message::BY_DEADLINE, prefetch.UsesDeadlines());
    request.Set(Message::SIBLING, m_routes.IsSibling(server));
    const uint32_t number = m_log.Draw();
    Feed::Setup setup{number, m_pool.Acquire(server), m_pool, stream.object, request, viewing.id};
    std::unique_ptr<Feed>& feed = m_feeds[number] =
        std::make_unique<Feed>(FeedParts(static_cast<Uses*>(this)),
                               m_memory,
                               m_groups,
                               m_packets,
                               std::move(setup));
    return *m_byObject[stream.object.id].emplace_back(feed.get());
}

void
Feeds::Close(Feed& feed)
{
    feed.connection.Send(Message::Make(Message::STOP, feed.number));
    m_pool.Release(feed.connection);
    feed.End();
    const Purpose purpose = feed.GetPurpose(0);
    m_log.OnClosed(feed.number, purpose);
    m_byStream.erase(purpose.stream);
    std::vector<Feed*>& others = m_byObject[feed.object.id];
    Erase(others, &feed);
    if (others.empty())
    {
        m_byObject.erase(feed.object.id);
    }
    m_closed.push_back(std::move(m_feeds.extract(feed.number).mapped()));
    m_sweepAlarm.Set(agenda.Now());
}

bool
Feeds::IsFeeding(const Stream& stream) const
{
    const Feed* feed = FindOwn(stream);
    return feed && !feed->IsNotice() && feed->GetOwed().Contains(stream.GetNext());
}

RangeSet
Feeds::GetFed(ObjectId object) const
{
    RangeSet fed;
    if (const auto found = m_byObject.find(object); found != m_byObject.end())
    {
        for (const Feed* feed : found->second)
        {
            fed.Add(feed->IsNotice() ? RangeSet{} : feed->GetOwed());
        }
    }
    return fed;
}

void
Feeds::Review(ObjectId object)
{
    const auto found = m_byObject.find(object);
    const bool hadFeeds = found != m_byObject.end();
    for (Feed* feed : hadFeeds ? found->second : std::vector<Feed*>{})
    {
        if (const Stream* stream = feed->FindStream())
        {
            feed->Review(*stream);
        }
        else
        {
            Close(*feed);
        }
    }
    for (auto stream = streams.Of(object).begin(); hadFeeds && stream != streams.Of(object).end();
         ++stream)
    {
        if ((*stream)->transit.IsFed() && !FindOwn(**stream))
        {
            (*stream)->transit.SetFed(std::nullopt);
        }
    }
}

void
Feeds::OnAsked(const Purpose& purpose, ByteRange range)
{
    if (const auto found = m_byObject.find(purpose.object); found != m_byObject.end())
    {
        for (Feed* feed : found->second)
        {
            feed->OnAsked(purpose, range);
        }
    }
}

bool
Feeds::IsOverdue(uint32_t server) const
{
    return std::any_of(m_feeds.begin(), m_feeds.end(), [&](const auto& entry) {
        const Stream* stream = entry.second->FindStream();
        return stream && stream->HasWork() && IsFeeding(*stream) &&
               stream->clock.GetDueTime(stream->GetNext()) <= GetNow() &&
               m_pool.GetServer(entry.second->connection) == server;
    });
}

void
Feeds::Abort(Feed& feed, std::vector<Transfer*>& hit)
{
    if (Stream* stream = feed.FindStream())
    {
        agenda.Replan(*stream);
        for (const Listener& listener : stream->GetListeners())
        {
            if (!listener.wanted.Intersect(feed.GetOwed()).IsEmpty())
            {
                hit.push_back(listener.transfer);
            }
        }
    }
    Close(feed);
}

void
Feeds::OnLost(const Peer& peer, std::vector<Transfer*>& hit)
{
    // It may come back with other schemes.
    m_services.erase(m_pool.GetServer(peer));
    for (auto next = m_feeds.begin(); next != m_feeds.end();)
    {
        if (Feed& feed = *next++->second; &feed.connection == &peer)
        {
            Abort(feed, hit);
        }
    }
}

void
Feeds::Stop()
{
    for (auto& [number, feed] : m_feeds)
    {
        feed->End();
    }
}

} // namespace ns3::streaming
