// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_STUDIES_H
#define STREAMING_STUDIES_H

#include "experiment.h"

namespace ns3::streaming
{

/// A ready sweep: an experiment of one of the papers, or one of ours.
struct Study
{
    std::string name;
    std::string description; ///< says where it departs from the full scale
    std::string flags;       ///< NAME=VALUE, with spaces between
    std::string sweep;
    std::string baseline;
    uint64_t runs;
    /// Adds the settings that depend on the user's files, except those that the user has unset.
    /// @return sentences that say so
    std::string (*complete)(Experiment& experiment, const std::vector<std::string>& unset){nullptr};

    Experiment MakeExperiment() const;
};

/// @return the standard experiment of adaptive bit rate, on a folder of links
Study MakeLinksStudy();

const std::vector<Study>& GetStudies();
/// @return the study, or null
const Study* FindStudy(const std::string& name);

} // namespace ns3::streaming

#endif // STREAMING_STUDIES_H
