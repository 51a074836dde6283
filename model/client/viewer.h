// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_VIEWER_H
#define STREAMING_VIEWER_H

#include "itinerary.h"
#include "listening-log.h"
#include "reception.h"
#include "tuner.h"

namespace ns3::streaming
{

/// A client's attributes, in seconds.
struct ViewerOptions
{
    double startup{2};
    double lead{2}; ///< how far ahead of play it asks to be sent
    double buffer{UNLIMITED};
    uint32_t channels{0};
    double patience{UNLIMITED};
    double rate{UNLIMITED}; ///< bit/s of media
    bool measuresRate{false};
};

/// What a fixed-rate viewing does on any network: it asks for its pieces, and holds what comes.
class Viewer
{
  public:
    Viewer(const MediaObject& object, const ViewerOptions& options, ViewingRecord& record)
        : m_object(object),
          m_options(options),
          m_reception(record),
          m_tuner(options.channels)
    {
    }

    Viewer(const Viewer&) = delete;

    uint32_t GetTransfer() const
    {
        return m_transfer;
    }

  protected:
    /// Moves to a piece. @return its request
    Message MoveTo(const Piece& piece, uint32_t transfer, double now)
    {
        m_listening.BeginPiece(now);
        m_piece = GetRange(m_object, piece);
        const bool back = m_piece.begin < m_reception.GetPosition();
        m_reception.Seek(m_piece.begin);
        RangeSet dropped;
        // After a step back, all that it holds counts against the storage beyond the playout
        // buffer.
        if (back && m_options.buffer != UNLIMITED)
        {
            dropped = m_reception.Limit(m_object.GetPeakBytes(m_options.buffer));
        }
        Message request = MakeRequest(transfer);
        request.ranges.Add({dropped.NextPresent(0), m_object.size});
        return request;
    }

    /// @return a request for all that it lacks; the proxy is never told how long the viewer will
    /// stay
    Message MakeRequest(uint32_t transfer)
    {
        Message request = Message::Make(Message::REQUEST, transfer);
        request.range = {m_reception.GetPlayable(), m_object.size};
        request.Set(Message::VIEWER);
        request.previous = std::exchange(m_transfer, transfer);
        request.object = m_object.id;
        request.playhead = m_object.TimeAt(m_reception.GetPosition());
        request.lead = m_options.lead;
        request.startup = m_options.startup;
        request.buffer = m_options.buffer;
        request.channels = m_options.channels;
        request.rate = m_options.rate;
        request.Set(Message::LIMITED, m_options.rate != UNLIMITED);
        return request;
    }

    /// Takes in media. The bytes before `lateBefore` are late.
    void Take(const Message& frame, uint64_t lateBefore, double now)
    {
        const double seconds = frame.range.GetSize() * m_object.duration / m_object.size;
        m_listening.Hear(frame.stream, seconds, frame.Has(Message::LAST), now);
        m_reception.Add(frame, lateBefore);
    }

    /// A stream sends nothing more before `end`.
    void Finish(StreamId stream, uint64_t end)
    {
        m_tuner.Finish(stream, end);
        m_listening.Finish(stream);
    }

    Message MakeStop(bool paused) const
    {
        Message stop =
            Message::Make(Message::STOP, m_transfer, 0, {m_piece.begin, m_reception.GetPosition()});
        stop.Set(Message::PAUSED, paused);
        return stop;
    }

    void CountChannels(ViewingRecord& record) const
    {
        record.meanChannels = m_listening.GetMeanChannels();
        record.peakChannels = m_tuner.GetPeak();
    }

    const MediaObject& m_object;
    const ViewerOptions& m_options;
    Reception m_reception;
    Tuner m_tuner;
    ByteRange m_piece;

  private:
    ListeningLog m_listening;
    uint32_t m_transfer{0};
};

} // namespace ns3::streaming

#endif // STREAMING_VIEWER_H
