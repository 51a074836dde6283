// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CROWDS_H
#define STREAMING_CROWDS_H

#include "../state/agenda.h"

namespace ns3::streaming
{

/**
 * Keeps the work for one change from growing with the viewers of its object. An object with very
 * many streams is a *crowd*. Only the nearest of them hear of a change at once; within a second, a
 * *sweep* has all of them plan again, and reviews their fetches.
 */
class Crowds : Uses<Agenda, StreamTable, Fetcher, const ProxyOptions>
{
  public:
    using Uses::Uses;

    bool IsCrowd(ObjectId object) const;
    /// @return whether the object is a crowd, which then gets a sweep
    bool Defer(ObjectId object);
    /// @return the streams to tell of a change to `range`: in a crowd those near it, or else all
    std::vector<Stream*> ListConcerned(ObjectId object, ByteRange range);
    /// Wakes the streams that may be waiting for bytes that the store or a buffer has got.
    void OnStored(ObjectId object, ByteRange range);

  private:
    void Sweep(ObjectId object);

    std::map<ObjectId, Alarm> m_sweeps;
};

} // namespace ns3::streaming

#endif // STREAMING_CROWDS_H
