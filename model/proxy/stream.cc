// SPDX-License-Identifier: GPL-2.0-only

#include "stream.h"

namespace ns3::streaming
{

Stream::Stream(StreamId id,
               const MediaObject& object,
               StreamKind kind,
               bool joinable,
               const Transfer& first,
               TracedValue<uint64_t>& transitTotal,
               std::function<void()> onAlarm)
    : id(id),
      object(object),
      kind(kind),
      joinable(joinable),
      starter(first.viewing.id),
      start(first.viewing.range.begin),
      cause(first.viewing.GetCause()),
      unhurried(first.unhurried),
      schedule(first.schedule),
      transit(transitTotal),
      alarm(std::move(onAlarm)),
      m_sentUpTo(start)
{
}

const Listener*
Stream::Find(const Transfer& transfer) const
{
    const auto found =
        std::find_if(m_listeners.begin(), m_listeners.end(), [&](const Listener& listener) {
            return listener.transfer == &transfer;
        });
    return found == m_listeners.end() ? nullptr : &*found;
}

bool
Stream::IsGuest(const Listener& listener) const
{
    const std::vector<Stream*>& streams = listener.transfer->streams;
    return std::any_of(streams.begin(), streams.end(), [this](const Stream* own) {
        return own->merging.Hears() && own->merging.target == id;
    });
}

double
Stream::GetReached(double gain, double now) const
{
    const double next = object.TimeAt(GetNext());
    if (schedule.course.speed > 1)
    {
        return std::min(next, schedule.GetOnCourse(now));
    }
    const double ramp = firstPosition + (1 + gain) * (now - began);
    return ramp < GetPlaying(now) + schedule.lead ? std::min(next, ramp) : next;
}

bool
Stream::IsMeasured() const
{
    return std::any_of(m_listeners.begin(), m_listeners.end(), [](const Listener& listener) {
        return listener.transfer->intake.IsMeasured();
    });
}

double
Stream::GetBacklog(double now) const
{
    double backlog = 0;
    for (const Listener& listener : m_listeners)
    {
        backlog = std::max(backlog, listener.transfer->intake.GetBacklog(now));
    }
    return backlog;
}

bool
Stream::IsOffCourse(double now) const
{
    const double behind = schedule.GetOnCourse(now) - object.TimeAt(GetNext());
    return std::max(behind, GetBacklog(now)) > schedule.lead / 2;
}

void
Stream::Want(Transfer& transfer, const RangeSet& bytes)
{
    NS_ASSERT_MSG(m_stage < SERVED, "A stream that has ended takes no listeners");
    if (const Listener* listener = Find(transfer))
    {
        m_listeners[listener - m_listeners.data()].wanted.Add(bytes);
    }
    else
    {
        m_listeners.push_back({&transfer, bytes});
        transfer.streams.push_back(this);
    }
    m_wanted.Add(bytes);
}

uint64_t
Stream::Unwant(const Transfer& transfer, const RangeSet& bytes)
{
    uint64_t removed = 0;
    m_wanted.Clear();
    for (Listener& listener : m_listeners)
    {
        for (auto run = bytes.begin(); listener.transfer == &transfer && run != bytes.end(); ++run)
        {
            removed += listener.wanted.Remove(*run);
        }
        m_wanted.Add(listener.wanted);
    }
    return removed;
}

bool
Stream::Serve(const Listener& listener, ByteRange piece)
{
    m_listeners[&listener - m_listeners.data()].wanted.Remove(piece);
    return listener.wanted.IsEmpty();
}

void
Stream::Pass(ByteRange piece)
{
    m_wanted.Remove(piece);
    m_sentUpTo = piece.end;
    // What its listeners hold already takes none of their time.
    if (schedule.course.speed > 0)
    {
        schedule.course.from += object.GetLength({piece.end, GetNext()});
    }
}

void
Stream::RemoveIdle(Stage ending)
{
    const auto idle =
        std::stable_partition(m_listeners.begin(), m_listeners.end(), [](const Listener& listener) {
            return !listener.wanted.IsEmpty();
        });
    for (auto listener = idle; listener != m_listeners.end(); ++listener)
    {
        Transfer& transfer = *listener->transfer;
        Erase(transfer.streams, this);
        transfer.fallback = transfer.fallback == this ? nullptr : transfer.fallback;
    }
    m_listeners.erase(idle, m_listeners.end());
    Reach(m_listeners.empty() ? ending : m_stage);
}

} // namespace ns3::streaming
