// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PLAYBACK_H
#define STREAMING_PLAYBACK_H

#include "itinerary.h"
#include "playout.h"

namespace ns3::streaming
{

class Playback;

/// What every player needs of its application.
class PlaybackHost
{
  public:
    virtual ~PlaybackHost() = default;
    /// Sends a message to the viewing's server.
    virtual void Send(const Playback& player, const Message& message) = 0;

    /// @return a new transfer number, whose messages will go to `player`
    virtual uint32_t OpenTransfer(Playback& player) = 0;
    virtual void CloseTransfer(uint32_t transfer) = 0;
    virtual void OnStall(const StallEvent& stall) = 0;
    /// Destroys the player.
    virtual void OnEnd(ViewingRecord record) = 0;
};

/// The life of a viewing with timing: it plays its pieces, pauses between them, and completes,
/// gives up or fails. A player adds how media is asked for and held.
class Playback
{
  public:
    virtual ~Playback() = default;
    /// Begins the next piece.
    void Start();
    virtual void OnMessage(const Message& message) = 0;
    /// No more media will come; the viewing fails if it needs any.
    void Cut(Failure failure);
    /// Its server has lost it, so it asks anew for what it lacks, of whichever is chosen now.
    void Rejoin();

    /// @return whether media should be arriving
    virtual bool IsOverdue() const = 0;

    /// @return its place in the workload
    uint64_t GetIndex() const
    {
        return m_itinerary.record.index;
    }

    /// @return the record as it would stand if the viewing ended now
    ViewingRecord Snapshot(ViewingRecord::Outcome outcome);
    /// Stops waiting for what it has asked for.
    virtual void Abandon() = 0;

  protected:
    /**
     * @param timeline whose bytes the playout counts
     * @param startup the seconds of media that it needs before it plays
     * @param patience the longest wait, in seconds
     */
    Playback(PlaybackHost& host,
             Itinerary itinerary,
             MediaObject timeline,
             double startup,
             double patience);

    virtual void BeginPiece(const Piece& piece) = 0;
    /// Plays on.
    virtual void Advance(double now) = 0;
    /// @return the byte of the timeline up to which it could play
    virtual uint64_t GetPlayable() const = 0;
    virtual bool HasPlayedPiece() const = 0;
    /// Starts to play if there is enough, and sets the timer for what happens next.
    virtual void Proceed(double now);
    virtual void Pause(double seconds);
    /// Tells the server, unless that is lost, and gives up the transfer.
    virtual void Leave() = 0;
    /// Adds what only the player knows to a record.
    virtual void Complete(ViewingRecord& record) const = 0;
    /// Gives up its transfer, and asks under a new one if it is playing.
    virtual void AskAnew() = 0;

    /// Sends a request, with which the viewing has a server.
    void Request(Message request);
    /// Sends any other message, if it has a server.
    void Tell(const Message& message);
    void OnRefusal(const Message& refusal);

    Itinerary m_itinerary;
    const MediaObject m_timeline;
    Playout m_playout;
    std::optional<Failure> m_cutBy; ///< while it can have no server
    bool m_isServed{false};         ///< whether a server knows of it

  private:
    void OnAlarm();
    void End(ViewingRecord::Outcome outcome, Failure failure);
    ViewingRecord Close(ViewingRecord record, ViewingRecord::Outcome outcome) const;

    PlaybackHost& m_application;
    const double m_patience;
    bool m_hasMoved{false}; ///< since its latest request
    Alarm m_alarm{[this] { OnAlarm(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_PLAYBACK_H
