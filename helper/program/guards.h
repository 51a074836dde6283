// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_GUARDS_H
#define STREAMING_GUARDS_H

#include "experiment.h"

namespace ns3::streaming
{

/**
 * @param folder for results, or empty
 * @param savedTrace where the workload is to be saved, or empty
 * @throws InputError if writing these would destroy a file of the user's
 */
void GuardFiles(const Experiment& experiment,
                const std::string& folder,
                const std::string& savedTrace);

} // namespace ns3::streaming

#endif // STREAMING_GUARDS_H
