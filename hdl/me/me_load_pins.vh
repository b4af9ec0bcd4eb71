// SPDX-License-Identifier: MIT
//
// Connects ime_core or fme_core to the wires of me_frontend.vh.
      .start_i      (start),
      .last_x_i     (last_x[10:3]),
      .last_y_i     (last_y),
      .lambda_i     (lambda),
      .requested_i  (requested),
      .loaded_i     (loaded),
      .write_cur_i  (write_cur),
      .write_ref_i  (write_ref),
      .write_right_i(write_right),
      .write_row_i  (write_row),
      .write_data_i (write_data),
