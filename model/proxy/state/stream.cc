// SPDX-License-Identifier: GPL-2.0-only

#include "stream.h"

namespace ns3::streaming
{

Stream::Stream(StreamId id,
               const Transfer& first,
               Role role,
               TracedValue<uint64_t>& transitTotal,
               std::function<void()> onAlarm)
    : id(id),
      object(first.viewing.object),
      role(role),
      starter(first.viewing.id),
      handler(first.handler),
      cause(first.viewing.cause),
      unhurried(first.IsUnhurried()),
      isSilent(first.GetKind() == Transfer::NOTICE),
      clock(object, first.GetSchedule()),
      transit(transitTotal),
      alarm(std::move(onAlarm)),
      m_sentUpTo(role.start)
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

double
Stream::GetEvenPosition(double speed, double now) const
{
    const double next = object.TimeAt(GetNext());
    if (clock.GetSpeed() > 1)
    {
        return std::min(next, clock.GetOnCourse(now));
    }
    const double ramp = m_firstPosition + speed * (now - m_began);
    return ramp < GetPlaying(now) + clock.GetLead() ? std::min(next, ramp) : next;
}

bool
Stream::IsMeasured() const
{
    return std::any_of(m_listeners.begin(), m_listeners.end(), [](const Listener& listener) {
        return listener.transfer->limits.IsMeasured();
    });
}

bool
Stream::Serve(const Listener& listener, ByteRange slice)
{
    NS_ASSERT_MSG(listener.wanted.Covers(slice), "A listener is sent what it does not want");
    m_listeners[&listener - m_listeners.data()].wanted.Remove(slice);
    return listener.wanted.IsEmpty();
}

void
Stream::Pass(ByteRange slice)
{
    m_wanted.Remove(slice);
    m_sentUpTo = slice.end;
    clock.OnSent({slice.end, GetNext()});
}

} // namespace ns3::streaming
