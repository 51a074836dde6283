// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TITLE_DEMAND_H
#define STREAMING_TITLE_DEMAND_H

#include "request-rates.h"
#include "survival-curves.h"

#include "ns3/streaming-cache-policy.h"

namespace ns3::streaming
{

/**
 * Foresees what adaptive players will ask for. Arrivals and departures are counted by title,
 * whatever the encoding. A viewer will need each chunk in some encoding: soon most likely in its
 * present one, and later in those that it and others have lately used.
 */
class TitleDemand
{
  public:
    explicit TitleDemand(const Catalog& catalog);

    void OnRequest(const CacheViewing& run, double now);
    void OnProgress(const CacheViewing& run, ByteRange range, double now);
    void OnPause(const CacheViewing& run);
    /// @return the media time that the viewer has been sent
    double OnEnd(const CacheViewing& run);

    /// @return the hits that bytes of an encoding should bring for each second that they are held;
    /// UNLIMITED if a viewer is being sent them
    double GetWorth(const MediaObject& encoding, ByteRange range, double now) const;
    /// @return whether two viewers of an encoding are within a few chunks before a byte
    bool IsWantedTwice(const MediaObject& encoding, uint64_t byte) const;

    void SetHorizon(double seconds)
    {
        m_rates.SetHorizon(seconds);
    }

  private:
    /// Seconds of media by encoding, in which the past fades.
    struct Usage
    {
        void Add(uint32_t encoding, double length, double memory);
        /// @param prior the share that is taken for granted, and weighs as `weight` seconds
        double GetShare(uint32_t encoding, double prior, double weight) const;

        std::vector<double> seconds;
        double total{0};
    };

    struct Viewer
    {
        uint32_t session;
        ObjectId object{0};
        double position{0}; ///< it has been sent all before it
        double time{0};     ///< when it was there
        SurvivalCurves::Point survival{};
        std::size_t bins{0}; ///< of the survival curve, that it has entered or skipped
        bool paused{false};
        Usage usage{};
    };

    /// Players begin low, so usage is kept apart for chunk 0, 1, 2 to 3, 4 to 7 and so on.
    static constexpr std::size_t STAGES = 6;

    struct Audience
    {
        bool requested{false};
        std::vector<Viewer> viewers;
        std::array<Usage, STAGES> usage; ///< what is cached of a title draws its viewers
    };

    static std::size_t GetStage(const Title& title, double position);
    std::vector<Viewer>::iterator Find(const CacheViewing& run);

    const Catalog& m_catalog;
    RequestRates m_rates;
    SurvivalCurves m_survival;
    std::vector<Audience> m_audiences; ///< by a title's lowest encoding
    std::array<Usage, STAGES> m_usage;
    double m_switches{1}; ///< lately
    double m_seconds{10}; ///< of media in which they happened
};

} // namespace ns3::streaming

#endif // STREAMING_TITLE_DEMAND_H
