// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_ADAPTIVE_PLAYER_H
#define STREAMING_ADAPTIVE_PLAYER_H

#include "chunk-buffer.h"
#include "playback.h"
#include "playout.h"
#include "throughput-meter.h"

#include "ns3/object-factory.h"
#include "ns3/streaming-adaptation-policy.h"
#include "ns3/streaming-workload.h"

namespace ns3::streaming
{

/// What an adaptive player needs of its application.
class ChunkHost
{
  public:
    virtual ~ChunkHost() = default;

    virtual void Send(const Message& message) = 0;
    virtual void OnChunk(const ChunkEvent& chunk) = 0;
    virtual void OnChunkPlayed(const ChunkEvent& chunk) = 0;
};

/// A client's attributes for adaptive players. Times are seconds.
struct AdaptiveOptions
{
    ObjectFactory rule;
    double maxBuffer{25};
    double stallWeight{0}; ///< 0 for the top rate in Mbit/s
    std::array<double, 2> halfLives{3, 8};
    double patience{UNLIMITED};
    double rate{UNLIMITED}; ///< bit/s of media
    Ptr<UniformRandomVariable> random{};
};

/// One viewing of a title: it asks for one chunk at a time, in the encoding that its rule picks.
class AdaptivePlayer : public Playback
{
  public:
    AdaptivePlayer(PlaybackHost& host,
                   ChunkHost& chunkHost,
                   const Workload& workload,
                   uint64_t index,
                   uint32_t hostNumber,
                   const AdaptiveOptions& options);

    void Start() override;
    void OnMessage(const Message& message) override;
    void Cut(Failure failure) override;
    ViewingRecord Snapshot(ViewingRecord::Outcome outcome) override;

  private:
    /// @return a position, moved to where play stands or to a chunk's edge if rounding has just
    /// missed that
    double Snap(double position) const;
    uint64_t GetPlayable() const;
    void Advance();
    /// Starts to play if it can, asks for a chunk if there is room, and sets the timers.
    void Proceed();
    uint32_t Choose(double buffer);
    void Request(double buffer);
    void OnAlarm();
    void End(ViewingRecord::Outcome outcome);
    ViewingRecord Complete(ViewingRecord record, ViewingRecord::Outcome outcome) const;

    PlaybackHost& m_host;
    ChunkHost& m_chunkHost;
    const Catalog& m_catalog;
    const Viewing& m_viewing;
    const Title& m_title;
    const AdaptiveOptions& m_options;
    const double m_stallWeight;
    const MediaObject m_timeline; ///< what the playout plays: a byte for each nanosecond
    const Ptr<AdaptationPolicy> m_rule;
    ViewingRecord m_record;
    Playout m_playout{m_timeline, 0, m_record};
    ChunkBuffer m_buffer;
    ThroughputMeter m_meter;
    std::optional<uint32_t> m_previous; ///< the encoding of the chunk that arrived last
    std::size_t m_nextPiece{0};
    double m_pieceEnd{0};
    uint32_t m_transfer{0};
    bool m_toldOfPause{false};
    std::optional<Failure> m_cutBy;
    Alarm m_alarm{[this] { OnAlarm(); }};
    Alarm m_stepAlarm{[this] {
        Advance();
        Proceed();
    }};
};

} // namespace ns3::streaming

#endif // STREAMING_ADAPTIVE_PLAYER_H
