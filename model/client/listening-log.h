// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_LISTENING_LOG_H
#define STREAMING_LISTENING_LOG_H

#include "ns3/streaming-events.h"

namespace ns3::streaming
{

/// When a viewing heard which stream, to say how many it heard at once on average.
class ListeningLog
{
  public:
    /// The viewing begins to play, at first or after a pause or seek.
    void BeginPiece(double now)
    {
        m_pieceBegan = now;
    }

    /// @param seconds of media that have come @param last whether the stream now falls silent
    void Hear(StreamId stream, double seconds, bool last, double now);
    /// The stream has fallen silent without a packet that said so.
    void Finish(StreamId stream);
    /// @return the mean over the time in which it heard any; 1 if all came in an instant
    double GetMeanChannels() const;

  private:
    struct Spell
    {
        StreamId stream;
        double earliest;
        double first;
        double last;
        double seconds;
    };

    std::vector<Spell> m_spells;
    std::size_t m_over{0}; ///< so many at the front
    double m_pieceBegan{0};
};

} // namespace ns3::streaming

#endif // STREAMING_LISTENING_LOG_H
