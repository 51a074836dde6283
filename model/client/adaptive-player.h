// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_ADAPTIVE_PLAYER_H
#define STREAMING_ADAPTIVE_PLAYER_H

#include "chunk-buffer.h"
#include "playback.h"
#include "throughput-meter.h"

#include "ns3/object-factory.h"
#include "ns3/streaming-adaptation-policy.h"

namespace ns3::streaming
{

/// What an adaptive player needs of its application.
class ChunkHost
{
  public:
    virtual ~ChunkHost() = default;

    virtual void OnChunk(const ChunkEvent& chunk) = 0;
    virtual void OnChunkPlayed(const ChunkEvent& chunk) = 0;
    virtual void OnChunkDropped(const ChunkEvent& part) = 0;
    virtual void OnMisfit(const std::string& warning) = 0;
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
    bool abandons{false};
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

    void OnMessage(const Message& message) override;
    void Abandon() override;
    bool IsOverdue() const override;

  private:
    void BeginPiece(const Piece& piece) override;
    void Advance(double now) override;
    uint64_t GetPlayable() const override;
    bool HasPlayedPiece() const override;
    /// Also asks for a chunk if there is room.
    void Proceed(double now) override;
    void Pause(double seconds) override;
    void Leave() override;
    void AskAnew() override;
    void Complete(ViewingRecord& record) const override;

    /// @return a position, moved to where play stands or to a chunk's edge if rounding has just
    /// missed that
    double Snap(double position) const;
    /// @return the seconds that it could play on
    double GetBuffer(double now) const;
    /// @return by how much the next chunk would overfill a buffer
    double GetExcess(double buffer) const;
    AdaptationContext MakeContext() const;
    /// @return an encoding that the rule has named, which must be no higher than `highest`
    uint32_t Check(uint32_t encoding, uint32_t highest) const;
    void AskForChunk(uint32_t number);
    /// Lets the rule abandon the awaited chunk.
    void Reconsider();
    /// Adds the stall that a chunk has caused to its event, as its download ends.
    ChunkEvent Conclude(ChunkEvent chunk);
    /// Stops counting what still comes of abandoned chunks.
    void ForgetAbandoned();

    PlaybackHost& m_host;
    ChunkHost& m_chunkHost;
    const Catalog& m_catalog;
    const Title& m_title;
    const AdaptiveOptions& m_options;
    const double m_stallWeight;
    const Ptr<AdaptationPolicy> m_rule;
    ChunkBuffer m_buffer;
    ThroughputMeter m_meter;
    std::optional<uint32_t> m_previous; ///< the encoding of the chunk that arrived last
    double m_pieceEnd{0};
    uint32_t m_firstChunk{0}; ///< of the start, or of the latest seek
    bool m_hasLanded{false};  ///< there, with too little of that chunk left to begin with
    double m_stallCharged{0}; ///< to the chunks so far
    uint32_t m_transfer{0};
    std::vector<uint32_t> m_abandoned; ///< transfers whose last bytes may be on their way
    bool m_toldOfPause{false};
    Alarm m_stepAlarm{[this] {
        Advance(GetNow());
        Proceed(GetNow());
    }};
    Alarm m_progressAlarm{[this] { Reconsider(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_ADAPTIVE_PLAYER_H
