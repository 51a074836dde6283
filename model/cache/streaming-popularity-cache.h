// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_POPULARITY_CACHE_H
#define STREAMING_POPULARITY_CACHE_H

#include "ns3/nstime.h"
#include "ns3/streaming-cache-policy.h"

#include <deque>

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/**
 * The base of schemes that estimate the popularity of every second of media from a window of
 * history, and keep the seconds above a threshold. They differ only in the estimate.
 */
class PopularityCache : public CachePolicy
{
  public:
    static TypeId GetTypeId();

    std::map<std::string, double> GetStatistics() const override;

  protected:
    using Counts = std::vector<uint32_t>;

    /// @return the seconds, from 0 and rising, whose viewers are counted
    virtual std::vector<uint32_t> GetCountedSeconds(const MediaObject& object) const = 0;
    /// The object's counts have changed. @param triggered by a viewing, not by the window moving
    virtual void Estimate(ObjectId object, bool triggered) = 0;
    /// @return how many bytes have a popularity of `threshold` or more, which is above 0
    virtual uint64_t CountAbove(ObjectId object, double threshold) const = 0;
    /// @return those bytes; by default they are a prefix
    virtual RangeSet GetAbove(ObjectId object, double threshold) const;
    /// @return the values kept for an object beside its counts
    virtual uint32_t GetExtraValues() const;

    /// @return the viewers of each counted second, within the window
    const Counts& GetCounts(ObjectId object) const
    {
        return m_videos[object].totals;
    }

    const std::vector<uint32_t>& GetSeconds(ObjectId object) const
    {
        return m_videos[object].seconds;
    }

    /// @return the objects that have a record
    const std::vector<ObjectId>& GetRecorded() const
    {
        return m_recorded;
    }

    /// @return the popularity at which the latest allocation filled the store
    double GetThreshold() const
    {
        return m_threshold;
    }

    /// @return the object's length in whole seconds, rounded up
    static uint32_t CountSeconds(const MediaObject& object);

    void OnAttach() override;
    void OnRequest(const CacheViewing& viewing, double now) override;
    void OnEnd(const CacheViewing& viewing, double now) override;

  private:
    struct Video
    {
        std::vector<uint32_t> seconds; ///< empty if it has no record
        std::deque<std::pair<int64_t, Counts>> days;
        Counts totals;
    };

    void MoveWindow(double now);
    /// Finds the threshold that fills the store, and gives each object its room.
    void Allocate();

    Time m_day;
    uint32_t m_window;
    uint32_t m_videosPerViewing;
    std::vector<Video> m_videos;
    std::vector<ObjectId> m_recorded;
    int64_t m_today{0};
    uint32_t m_highestCount{0};
    double m_threshold{0};
    uint64_t m_credit{0}; ///< videos that the viewings since the last allocation have paid for
    uint64_t m_values{0};
    uint64_t m_peakValues{0};
    double m_thresholdSum{0};
    uint64_t m_allocations{0};
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_POPULARITY_CACHE_H
